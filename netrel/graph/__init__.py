"""Cut trees, array idioms and compiled loops. Nothing here knows about electricity."""
