"""What the old machines did, and the input, output and errors that all commands share."""

from dialects.moved import keep_old_paths

keep_old_paths()
