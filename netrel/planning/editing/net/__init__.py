"""An option as its net changes to the base."""
