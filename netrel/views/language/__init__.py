"""The language of pictures and the report: their words, and how they write numbers."""
