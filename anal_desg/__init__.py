"""Feed-network circuits, and the thesis programs ANAL_DESG, DESIGN and CAP6HC."""
