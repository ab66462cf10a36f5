"""The JSON of `fleetlife fit` as a table to read."""

from typing import Any

_METHOD_NAMES = {
    "rry": "regression on Y",
    "rrx": "regression on X",
    "mle": "maximum likelihood",
    "weibayes": "Weibayes",
}
_SIDE_NAMES = {"two": "two-sided", "lower": "lower only", "upper": "upper only"}


def fit_text(report: dict[str, Any]) -> str:
    rows, offer = [*report["parameters"].items(), *_lives(report)], report["offer"]
    width = max(len(name) for name, _ in rows)
    columns = ("value", "lower", "upper")
    scores = (("R²", report["r_squared"]), ("Log-likelihood", report["log_likelihood"]))
    confidence = f"{100 * report['confidence']:g}%, {_SIDE_NAMES[report['sides']]}"
    lines = [
        f"{report['distribution'].capitalize()} by {_METHOD_NAMES[report['method']]}",
        f"Failures: {report['failures']}   Suspensions: {report['suspensions']}",
        "Bounds: none" if report["bounds"] == "none" else f"Bounds: {report['bounds']}, {confidence}",
        "",
        " " * width + "".join(f"{column:>14}" for column in columns),
        *(
            name.ljust(width) + "".join(f"{_figure(row[column]):>14}" for column in columns)
            for name, row in rows
        ),
        "",
        *(f"{name}: {_figure(score)}" for name, score in scores if score is not None),
        *_safe_life(report),
        *_modes(report),
        *(f"Caution: {caution}" for caution in report["cautions"]),
        *([f"Offer: {offer['sentence']} Use --distribution {offer['distribution']}."] if offer else []),
        *(f"Hint: {hint}" for hint in report["hints"] if not offer),
    ]
    return "\n".join(lines)


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.7g}"


def designs_text(report: dict[str, Any]) -> str:
    blocks = []
    if compared := report["comparison"]:
        ratio = f"Mean life ratio: {_figure(compared['mean_life_ratio'])}"
        ratio += ", extrapolated: nothing is concluded from it" if compared["extrapolated"] else ""
        blocks.append("\n".join([compared["sentence"], *([ratio] if compared["mean_life_ratio"] else [])]))
    for design in report["designs"]:
        blocks.append(f"{design['name']}\n{fit_text(design['fit']) if design['fit'] else design['reason']}")
    return "\n\n".join(blocks)


def _safe_life(report: dict[str, Any]) -> list[str]:
    calibrated, textbook = report["r90c90_calibrated"], report["r90c90"]
    if "contradicts-survivors" in report["caution_codes"]:
        return []
    lines = [f"R90C90: {_figure(calibrated)}"] if calibrated is not None else []
    return lines + (
        [f"R90C90 by Kotwal's formula, with β taken as known: {_figure(textbook)}"] if textbook else []
    )


def _modes(report: dict[str, Any]) -> list[str]:
    lines = []
    for number, mode in enumerate(report["modes"], 1):
        cured = ", ".join(f"{name} {_figure(row['value'])}" for name, row in _lives(mode["if_cured"]))
        name = mode["mode"] or "other or not named"
        lines.append(f"Mode {number}, {name}: {mode['share']:.0%} of the failures. If cured: {cured}")
    return lines


def _lives(report: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    return [
        ("mean life", report["mean_life"]),
        *((f"B{life['percent']:g} life", life) for life in report["b_lives"]),
        *((f"reliability at {point['time']:g}", point) for point in report["reliability"]),
    ]
