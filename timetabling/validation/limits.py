"""The stated limits. Days, periods and weights are the solver's own."""

from solver.problem import MAX_DAYS, MAX_PERIODS, MAX_WEIGHT

__all__ = ["MAX_DAYS", "MAX_PERIODS", "MAX_WEIGHT"]

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 20 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_FILES = 1000  # in a folder or zip
MAX_ROWS = 200_000  # in one sheet
MAX_COLUMNS = 1000
MAX_CELLS = 5_000_000  # in one sheet, with the empty ones between the others

CODE_LENGTH = 100
NAME_LENGTH = 255
LIST_LENGTH = 32_000  # what a spreadsheet's cell holds
SESSIONS_LENGTH = 1000
NOTE_LENGTH = 500
LINK_LENGTH = 2000
WEEKS_LENGTH = 200  # more than the longest stored list

MAX_SESSIONS = 100_000  # in one imported term
MAX_COURSE_SESSIONS = SESSIONS_LENGTH // 2  # as many as fit when they are written out
MAX_SESSION_PERIODS = 999
MAX_SESSION_MINUTES = 24 * 60
MAX_SIZE = 1_000_000  # seats or students
MAX_RULE_VALUE = 10_000
MAX_TRAVEL_MINUTES = 24 * 60
MAX_TERM_DAYS = 3 * 366
FIRST_YEAR, LAST_YEAR = 1950, 2200
