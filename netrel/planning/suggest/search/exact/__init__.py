"""The cases in which the best plan can be proven."""
