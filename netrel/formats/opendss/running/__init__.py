"""Run what builds the circuit in a script, and nothing else, in a process of its own: the engine can crash."""
