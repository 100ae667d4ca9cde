"""The methods, the bibliography and the LaTeX files."""
