"""The search for the fewest trips in one direction."""
