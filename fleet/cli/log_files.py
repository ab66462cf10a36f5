"""What the commands that take logs share: naming their problems, and printing a table."""

import sys
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from fleet.counting.from_logs import LogSet
from fleet.logs import Problem


def report_problems(paths: Sequence[Path], together: LogSet) -> list[dict[str, Any]]:
    """Write them to standard error, and give them as JSON."""
    own = [(index, problem) for index, log in enumerate(together.logs) for problem in log.problems]
    problems = [(paths[index], problem) for index, problem in own + together.problems]
    sys.stderr.write(
        "".join(f"{printable(_place(*each))}: {printable(each[1].message)}\n" for each in problems)
    )
    return [_problem_json(*each) for each in problems]


def printable(text: object) -> str:
    """A log's text must not move the terminal's cursor."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text))


def text_table(headings: Sequence[str], cells: Sequence[Sequence[str]], left_aligned: Collection[str]) -> str:
    rows = [headings, *([printable(cell) for cell in row] for row in cells)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    styles = [
        f"{'<' if name in left_aligned else '>'}{width}" for name, width in zip(headings, widths, strict=True)
    ]
    return "\n".join("  ".join(map(format, row, styles)).rstrip() for row in rows)


def _place(path: Path, problem: Problem) -> str:
    places = {"sheet": problem.sheet, "row": problem.row, "column": problem.column}
    return ", ".join([path.name, *(f"{name} {value}" for name, value in places.items() if value)])


def _problem_json(path: Path, problem: Problem) -> dict[str, Any]:
    return {
        "file": path.name,
        "sheet": problem.sheet,
        "row": problem.row,
        "column": problem.column,
        "message": str(problem.message),
        "code": problem.message.code,
        "severity": problem.severity,
    }
