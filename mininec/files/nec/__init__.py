"""NEC-2 decks, with the dialects of 4nec2, xnec2c and EZNEC."""
