"""Published data that ships with the product. README.md beside this file credits it."""

from pathlib import Path

LOGS = Path(__file__).parent / "logs"
EXAMPLES = Path(__file__).parent / "examples"
