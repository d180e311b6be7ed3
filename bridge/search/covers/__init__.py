"""Covers, which are a mask with an edit function, and the game that proposes them for plants of any size."""
