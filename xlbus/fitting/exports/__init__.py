"""A counter's export, as its agency makes it, to one tidy table of stop visits."""
