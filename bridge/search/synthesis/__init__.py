"""The procedure that takes a problem to a verdict."""
