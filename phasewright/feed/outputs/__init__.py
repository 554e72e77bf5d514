"""A study as sentences, as JSON, as a drawing and as files for other programs."""
