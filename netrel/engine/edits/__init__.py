"""Evaluating many edits to a grid at once, each on just the part that it can affect."""
