"""One solved case's figures: its fields, its wall and its history."""
