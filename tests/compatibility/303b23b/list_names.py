"""Prints names.txt: the routes, options and public Python names of the checkout in the current folder."""

import argparse
import ast
import inspect
import os
import sys
from importlib import import_module
from pathlib import Path

import django
from django.urls import get_resolver


def routes(patterns, prefix=""):
    for each in patterns:
        address = prefix + str(each.pattern)
        yield from routes(each.url_patterns, address) if hasattr(each, "url_patterns") else [f"/{address}"]


def options():
    for command in import_module("fleet.cli.main").COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"fleet.cli.{command.replace('-', '_')}").add_arguments(parser)
        for action in parser._actions:
            for option in action.option_strings:
                yield from (f"fleetlife {command} {option} {each}".strip() for each in action.choices or [""])


def parameters(thing):
    """In order. An optional one ends in `=`, and a keyword-only one starts with `*`."""
    if not (inspect.isfunction(thing) or inspect.isclass(thing)) or hasattr(thing, "__members__"):
        return []
    try:
        found = inspect.signature(thing).parameters.values()
    except ValueError:
        return []
    return [
        "*" * (each.kind == each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)
        for each in found
        if not each.name.startswith("_") and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


def python_names():
    for path in sorted([*Path("analysis").rglob("*.py"), *Path("fleet/logs").rglob("*.py")]):
        dotted = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
        if "._" not in dotted:
            module, body = import_module(dotted), ast.parse(path.read_bytes()).body
            own = [each.name for each in body if isinstance(each, ast.FunctionDef | ast.ClassDef)]
            for name in getattr(module, "__all__", own):
                if not name.startswith("_"):
                    yield " ".join([f"{dotted}:{name}", *parameters(getattr(module, name))])


if __name__ == "__main__":
    sys.path.insert(0, ".")
    os.environ["DJANGO_SETTINGS_MODULE"] = "fleet.config.settings"
    django.setup()
    print(*routes(get_resolver().url_patterns), *options(), *python_names(), sep="\n")
