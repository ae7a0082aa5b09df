"""The one search for a timetable: annealing on a forecast, corrected by simulation."""
