"""Two studies side by side, each fitted by its saved method."""

from fleet.results.comparison import Comparison, Design
from fleet.studies.models import Study


def compare_studies(first: Study, second: Study) -> Comparison:
    """Raises InputError where the two cannot even be drawn together."""
    alike = first.name == second.name
    return Comparison(
        *(
            Design(f"{study.name} ({place})" if alike else study.name, study.subject, study.method)
            for place, study in enumerate((first, second), 1)
        )
    )
