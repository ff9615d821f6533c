"""Whether the grid can carry what is switched: overloads that trip, and restoration within limits."""
