"""What every other package may need, and which needs none of them."""
