"""The `mininec` command: the 1986 dialogue and report, over either engine."""
