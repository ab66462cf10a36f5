"""Who may use each route, as the manual says: the RULES of every file in routes/.

Such a file may also have `furnish(world)`, which adds what its addresses name.
"""

from importlib import import_module
from pathlib import Path

TABLES = [
    import_module(f"tests.security.routes.{path.stem}")
    for path in sorted(Path(__file__).with_name("routes").glob("*.py"))
]
RULES = [rule for table in TABLES for rule in table.RULES]
API = [rule for rule in RULES if rule.is_api]
PAGES = [rule for rule in RULES if not rule.is_api]
