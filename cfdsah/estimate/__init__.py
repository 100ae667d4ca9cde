"""The turbulence model's error, learnt from cases that were solved both with it and without."""
