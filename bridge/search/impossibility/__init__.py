"""The verdict `impossible`: its certificate, a run that shows the conflict, and changes that would help."""
