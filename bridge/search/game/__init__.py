"""The rules of a round, the games that are made from them, and the fixpoint that solves those games."""
