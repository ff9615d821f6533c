"""Finding the best measures."""
