"""Step 2: how a grid is laid out: its header, its rows of data and their periods."""
