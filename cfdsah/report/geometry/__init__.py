"""Views of the absorber and its mesh, which need no solution."""
