"""Read an OpenDSS model. `running` gets a circuit out of its script, and `tables` makes a network of that."""
