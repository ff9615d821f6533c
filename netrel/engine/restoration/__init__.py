"""Isolating a fault, and the ways in which supply comes back."""
