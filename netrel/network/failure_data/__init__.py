"""Failure rates and repair times: typed, from the catalogue, or by age."""
