"""From MININEC's output, one feed driven at a time, to OPTIMAL's input."""
