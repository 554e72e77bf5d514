"""The subcommands of `phasewright`. Each module has one `command`, which joins read, compute and write."""
