"""OPTIMAL: the feed voltages that give an array a wanted pattern (NOSC TD-866)."""
