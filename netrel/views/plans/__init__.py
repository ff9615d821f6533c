"""The picture of a plan, on a map or on the single-line diagram."""
