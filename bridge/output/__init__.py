"""What the user is given: the run folder, the summary, the report, simulations and controllers."""
