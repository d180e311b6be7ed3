"""The verifier and the proof checker. Every verdict rests on them; they share no logic with the search."""
