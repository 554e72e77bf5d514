"""From towers and a wanted pattern to the best drives and tower positions."""

from dialects.moved import keep_old_paths

keep_old_paths()
