"""Tuning a deck: the values of its symbols that best meet one goal within limits."""
