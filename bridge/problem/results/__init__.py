"""What a run found: the solution and the record."""
