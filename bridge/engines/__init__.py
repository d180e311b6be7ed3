"""Synthesis engines behind one interface."""
