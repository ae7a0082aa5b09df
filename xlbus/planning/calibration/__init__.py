"""The two searches behind the calibrated method, and what they share."""
