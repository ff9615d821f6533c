"""Serving the page to the user of this computer, and to nobody else."""
