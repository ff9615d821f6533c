"""What new parts are like."""
