"""What is asked: the job, its file, the directions of its goals, and how a drive fares against each."""
