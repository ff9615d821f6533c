"""What the page says and shows without its scripts."""
