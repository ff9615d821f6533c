"""Writers differ in their units, and do not name them. `evidence` weighs the sizes, and `choice` settles each file."""
