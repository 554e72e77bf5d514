"""Towers, and any antenna as its feeds see it: what the planner and the FCC proof share."""
