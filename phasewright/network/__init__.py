"""`phasewright network`: single sections, and the exact network for given currents."""
