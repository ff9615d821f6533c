"""Reading tables as people save them, whether as CSV or in Excel."""
