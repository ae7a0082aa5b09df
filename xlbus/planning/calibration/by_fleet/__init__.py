"""The search for the fewest buses or the least cost, in one direction or two."""
