"""MININEC's questions, in the original's order and words. They compute nothing."""
