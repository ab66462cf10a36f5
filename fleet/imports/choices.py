"""What the user has chosen in a preview, besides how the file is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Choices:
    # The title's period is not the log's, and the right one is not known.
    no_period: bool = False
    # The P/Ns, or names, that the period covers: none for all the type's parts. None leaves it to the rows.
    only_parts: list[str] | None = None
    # Answers to "is this the same part?", by the question's key.
    same_parts: Mapping[str, bool] = field(default_factory=dict)
