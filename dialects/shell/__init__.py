"""The shell's way in and out, for every command: text, numbers and TOML in; files, JSON and pictures out."""
