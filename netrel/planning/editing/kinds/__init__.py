"""One file for each kind of edit: what it changes in the grid as the option has it."""
