"""Networks and tables as Excel workbooks."""
