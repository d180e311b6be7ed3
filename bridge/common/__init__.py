"""What every other package uses: errors, writing files whole, and the hooks for Jupyter."""
