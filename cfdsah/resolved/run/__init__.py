"""A run from its start to its verdict, and its folder."""
