"""The joint method: covers from the game and from the SAT solver, each judged by its best supervisor."""
