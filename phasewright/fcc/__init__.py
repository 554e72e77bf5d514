"""The AM pattern rules of 47 CFR 73.150, 73.152 and 73.160, and the drives for a 73.151(c) proof."""
