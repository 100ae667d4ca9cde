"""A case before it runs: its units, its box and grids, what they see of the walls, and its cost."""
