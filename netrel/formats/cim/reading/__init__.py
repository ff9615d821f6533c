"""From files to objects. Nothing here knows what a grid is."""
