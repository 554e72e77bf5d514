"""What long searches share: where their tasks run, and their progress."""
