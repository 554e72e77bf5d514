"""The moment-method proof of 47 CFR 73.151(c): calibrated towers, base circuits and the antenna monitor."""
