"""The AC load flow, over just the part of the grid that a change affects."""
