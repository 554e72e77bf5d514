"""What other stations allow a station to radiate, by day (47 CFR 73.37) and by night (73.182)."""
