"""The single-line diagram. `single_line.py` lays it out once, for pictures and the report alike."""
