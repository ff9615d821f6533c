"""Who is lost in every event and for how long, and the sums over that."""
