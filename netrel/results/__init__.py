"""What an analysis gives: tables, explanations and the checks on a model."""
