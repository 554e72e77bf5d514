"""Checking results against other reports and against published tables."""
