"""Failures while a component is out for maintenance."""
