"""Where the nodes and wires of a sheet go. All are on a lattice of whole steps, with y running down."""
