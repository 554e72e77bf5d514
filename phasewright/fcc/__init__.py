"""The AM rules of 47 CFR 73: a station's patterns, its proof, its contours and its neighbours."""
