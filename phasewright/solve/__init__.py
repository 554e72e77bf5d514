"""`phasewright solve`: the impedances, currents and fields of one model, and the ways to write them."""
