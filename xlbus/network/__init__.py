"""Routes and day types on one budget: a plan from each one's frontier, for the least waiting."""
