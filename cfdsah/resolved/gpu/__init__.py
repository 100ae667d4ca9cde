"""The steps of a run on an NVIDIA card."""
