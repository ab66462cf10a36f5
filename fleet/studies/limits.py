"""What studies may cost. docs/studies.md states these figures."""

MOST_STUDIES = 200  # for each owner
MOST_ROWS = 100_000
MOST_ROWS_IN_JSON = 20_000
MOST_ROWS_EDITED_AS_TEXT = 5_000
MOST_PERIODS = 600
LONGEST_WARRANTY = 1200  # months
LONGEST_MODE = 200
LONGEST_PASTE = 2_000_000  # characters; even in Thai this stays within the server's limit on a form
LARGEST_FILE = 10 * 2**20
