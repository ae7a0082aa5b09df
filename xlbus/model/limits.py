"""The largest problem that xlbus takes on."""

STATIONS = 500
HOURS = 48
RIDERS = 5_000_000
TRIPS = 20_000
PLACES = 2_000
PATTERNS = 12  # in each direction
VISITS = 5_000_000
REPLICATIONS = 10_000
UNZIPPED_BYTES = 2**30
ROWS = 5_000_000
