"""EZNEC's binary `.ez` files."""
