"""The diagram as a picture."""
