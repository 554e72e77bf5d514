"""How far a station reaches, by the ground wave and sky wave of 47 CFR 73.183 to 73.190."""
