"""Systems of units, as fault trees or block diagrams."""
