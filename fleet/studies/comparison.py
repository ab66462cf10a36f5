"""Two studies side by side, each fitted by its saved method."""

from fleet.results.comparison import Comparison, Design, design_names
from fleet.studies.models import Study


def compare_studies(first: Study, second: Study) -> Comparison:
    """Raises InputError where the two cannot even be drawn together."""
    names = design_names([first.name, second.name])
    return Comparison(
        Design(names[0], first.subject, first.method), Design(names[1], second.subject, second.method)
    )
