"""The grid where it lies, as a picture or as GeoJSON, and the profile along a feeder."""
