"""The site search: where towers should stand, and how tall."""
