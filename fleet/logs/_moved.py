"""The first release's modules that have moved. Their old names still import."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_NOW_IN = {
    "fleet.counting": "combining installed_lists removed_units survivors",
    "fleet.logs.files": "delimited encodings garbling grid source workbook workbook_child",
    "fleet.logs.layout": "headers plain_table table title",
    "fleet.logs.values": "amounts cells dates identifiers states units",
}
_MOVED = {f"fleet.logs.{name}": f"{home}.{name}" for home, names in _NOW_IN.items() for name in names.split()}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in _MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_MOVED[module.__name__])


def forward_old_names() -> None:
    sys.meta_path.append(_Forwarder())
