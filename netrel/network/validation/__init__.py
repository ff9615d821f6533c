"""Checking the tables of a network, cell by cell and against each other."""
