"""The design tool: from towers and a wanted pattern to drives, a feed network and a report."""
