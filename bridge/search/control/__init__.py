"""The supervisor synthesis by which every cover is judged."""
