"""The report, the saved files and the JSON. Lines come without their ends."""
