"""What readers and writers must agree on, and how files are put in place without harming others."""
