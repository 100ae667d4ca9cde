"""The discrete equations, and one step of them in time."""
