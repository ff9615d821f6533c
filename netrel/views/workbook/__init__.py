"""Results as a workbook that a person can read, and a program too."""
