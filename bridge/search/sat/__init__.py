"""Step 6: finding the mask and the edit function with a SAT solver."""
