"""The parts of a comparison: changes, rank, warnings and words."""
