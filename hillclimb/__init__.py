"""The climber of Downs's thesis, and its programs MAINHC, MAX_RAD and HILPAT."""
