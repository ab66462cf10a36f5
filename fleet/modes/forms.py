from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from fleet.modes.suggestions import Offered, Suggestions


class AcceptForm(forms.Form):
    """For each suggested mode, the name to store and the ticked records."""

    revision = forms.IntegerField(min_value=0, max_value=2**63 - 1, widget=forms.HiddenInput)

    def __init__(self, data: Any, suggestions: Suggestions, spellings: list[str], revision: int) -> None:
        """`spellings` are the modes in use on this part, which a suggestion joins in either language."""
        super().__init__(data, initial={"revision": revision})
        self.suggestions, known = suggestions, {name.casefold(): name for name in spellings}
        for mode, offered in suggestions.by_mode.items():
            self.fields[f"name-{mode}"] = forms.CharField(
                label=_("Store as"),
                max_length=200,
                required=False,
                initial=known.get(mode.casefold()) or known.get(_(mode).casefold()) or mode,
                widget=forms.TextInput({"list": "known-modes"}),
            )
            self.fields[f"records-{mode}"] = forms.TypedMultipleChoiceField(
                choices=[(each.record.pk, "") for each in offered],
                coerce=int,
                required=False,
                initial=[each.record.pk for each in offered if each.sure],
                error_messages={
                    "invalid_choice": _("A colleague has changed some of these records. Look at them again.")
                },
            )

    @property
    def groups(self) -> Iterator[tuple[str, forms.BoundField, forms.BoundField, list[tuple[Offered, bool]]]]:
        for mode, offered in self.suggestions.by_mode.items():
            records = self[f"records-{mode}"]
            ticked = set(map(str, records.value() or ()))
            yield (
                _(mode),
                self[f"name-{mode}"],
                records,
                [(each, str(each.record.pk) in ticked) for each in offered],
            )

    def clean(self) -> None:
        self.chosen: dict[str, list[int]] = defaultdict(list)
        for mode in self.suggestions.by_mode:
            name, ids = self.cleaned_data.get(f"name-{mode}"), self.cleaned_data.get(f"records-{mode}")
            if ids and name == "":
                self.add_error(f"name-{mode}", _("Give this mode a name, or untick its records."))
            elif ids and name:
                self.chosen[name] += ids
        ticks = Counter(pk for ids in self.chosen.values() for pk in set(ids))
        if max(ticks.values(), default=0) > 1:
            self.add_error(None, _("A failure has one mode. Untick it under all modes but one."))
        elif not ticks and not self.errors:
            self.add_error(None, _("Tick at least one record."))
