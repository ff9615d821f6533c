"""Networks and tables as CSV files."""
