"""Puts the templates, the static files, the compiled Thai and the manual inside the wheel's package."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class AssetsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        runpy.run_path(str(root / "fleet" / "translations" / "compiling.py"))["compile_if_stale"](root)
        # An editable install reads them from the checkout.
        if version != "editable":
            for folder in ("templates", "static", "locale", "docs"):
                if (root / folder).is_dir():
                    build_data["force_include"][str(root / folder)] = f"fleet/{folder}"
