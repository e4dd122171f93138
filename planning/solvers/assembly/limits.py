"""Bounds on uploaded models. Each is checked before the work that it bounds."""

MAX_FILE_BYTES = 8_000_000
MAX_BRICKS = 20_000
MAX_BRICK_SIZE = 64  # studs along x and y, plates along z
MAX_COORDINATE = 100_000  # likewise
MAX_FOOTPRINT = 1_000_000  # studs covered by all bricks, each counted by itself
MAX_COLOR_CHARS = 40
MAX_GRAMS = 100_000
MAX_ROBOTS = 16
MAX_MECHANISM_PARTS = 500

MAX_LDRAW_LINES = 200_000
MAX_LDRAW_REFERENCES = 60_000  # lines of type 1, used or not
MAX_LDRAW_NAME_CHARS = 255
MAX_LDRAW_NUMBER = 1e7  # small enough that transforms nested to the limit cannot overflow
MAX_NESTING = 32
MAX_SUBMODEL_USES = 40_000

# The trial that shows a model with studless contacts to be buildable.
MAX_TRIAL_DETOUR = 20_000  # situations beyond the length of the plan
MAX_TRIAL_S = 20
