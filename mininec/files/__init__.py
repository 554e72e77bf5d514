"""Other programs' files: NEC decks and MMANA models in, NEC decks and Touchstone out."""
