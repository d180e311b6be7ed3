"""Covers, and the ways to derive them from a game."""
