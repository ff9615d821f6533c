"""The settings of a network, and how those from several places combine."""
