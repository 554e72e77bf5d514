"""Feed networks: from wanted currents to coils and capacitors, and how they behave when built."""
