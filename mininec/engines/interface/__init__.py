"""What the 1986 program gives an engine, and what it takes back."""
