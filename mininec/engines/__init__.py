"""The two engines: the 1986 one to its last bit, and the modern one for models of any size."""
