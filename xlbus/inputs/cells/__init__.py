"""Step 3: what one cell means: a name, a number, a time or a station."""
