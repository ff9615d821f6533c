"""What the page can ask for, and do."""
