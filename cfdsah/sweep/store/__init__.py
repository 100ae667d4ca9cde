"""What a study folder holds: the plan, each simulation's result and lock, and the tables."""
