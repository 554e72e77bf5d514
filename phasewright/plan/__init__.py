"""From towers and a wanted pattern to the best drives and tower positions."""
