"""One small designer for each layout. `design.DESIGNERS` lists them."""
