"""What a study's results say, in numbers and words. Nothing here draws."""
