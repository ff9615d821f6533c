"""The search for the switching that restores most within the limits."""
