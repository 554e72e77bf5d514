"""What the old machines did, and the input, output and errors that all commands share."""
