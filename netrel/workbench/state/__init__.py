"""The options of a planner, and their figures. Nothing here knows of the browser."""
