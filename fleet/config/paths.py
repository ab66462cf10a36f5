"""Where the product's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries templates, static files and translations inside the package; a checkout, beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
