"""MMANA and MMANA-GAL models."""
