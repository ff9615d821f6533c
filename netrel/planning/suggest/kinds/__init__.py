"""One file for each kind of measure: where it can be built, and what it changes."""
