"""A finished design as a summary, as JSON and as files for other programs."""
