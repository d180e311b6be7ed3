"""Proofs that no mask, edit function and supervisor of any size exist, and their explanations."""
