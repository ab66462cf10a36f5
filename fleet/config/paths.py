"""Where the product's own files and the user's data are."""

import os
from pathlib import Path

from platformdirs import user_data_path

PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries templates, static files and translations inside the package; a checkout, beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent


def data_folder() -> Path:
    chosen = os.environ.get("FLEETLIFE_DATA_DIR")
    return Path(chosen).expanduser().resolve() if chosen else user_data_path("FleetLife", appauthor=False)
