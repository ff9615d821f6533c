"""Taking over the restorations that an edit to the grid cannot have changed."""
