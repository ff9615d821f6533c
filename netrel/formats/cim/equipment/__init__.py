"""A file for each kind of equipment. Each gives rows that refer to points by number."""
