"""When buses may run, and how close or far apart: what every method plans within."""
