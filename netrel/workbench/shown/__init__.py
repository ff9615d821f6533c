"""What the page is sent. Nodes and branches go by their rows in the option that is shown."""
