"""What a planner's click does to an option."""
