"""Lifetimes from a company's own records."""
