"""Choosing the best set of measures."""
