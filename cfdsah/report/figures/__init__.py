"""The figures of a study as a whole, and how any figure is saved."""
