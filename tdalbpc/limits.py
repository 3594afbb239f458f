"""The largest input that we accept. Each limit is well above real use, and its refusal names it."""

MAX_FILE_BYTES = 32 * 2**20
MAX_PLAN_BYTES = 32 * 2**20
MAX_SOLUTION_BYTES = 64 * 2**20
# A parsed word or value takes a few hundred bytes however short it is, so bytes alone do not bound memory.
MAX_ITEMS = 1_200_000  # in a spec: its lines, and the further items of its lists
MAX_STATEMENT_LENGTH = 4_000_000  # characters
MAX_PLAN_VALUES = 4_000_000

MAX_TASKS = 50_000
MAX_PRECEDENCES = 1_000_000
MAX_STATIONS = 100_000  # and workers
MAX_DECLARED = 2_000  # `station` statements
MAX_PARALLEL = 100  # workers at one station
MAX_OPERATORS = 1_000
MIN_PACE, MAX_PACE = 1, 10_000  # percent
MAX_MODELS = 500
MAX_PEAK = 10_000  # percent
MAX_ATTRIBUTES = 200  # distinct names
MAX_LIMITS = 200

# Every subset of a pool is a candidate way to divide its task.
MAX_POOL_PIECES = 12
MAX_PIECES = 30

MAX_DECIMALS = 6
# For one time. MAX_TASKS such times, each with all its penalties, still add up within 63 bits.
MAX_TICKS = 10**12
# For all the work, or one station's capacity, times the sum of the models' volumes as whole numbers.
MAX_WEIGHTED_TICKS = 2**60

MAX_DIAGNOSTICS = 200
