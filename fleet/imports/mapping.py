"""Choosing by hand what a sheet holds, and in which columns."""

from dataclasses import replace
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.imports.forms import AUTOMATIC, LAST_ROW, UNITS, field_choices
from fleet.imports.preview_lists import Entry
from fleet.logs import (
    AGE_SUM_LABELS,
    FIELD_LABELS,
    FIELDS_OF_KIND,
    KIND_LABELS,
    AgeSum,
    Field,
    ReadOptions,
    SheetKind,
    SheetMapping,
)
from fleet.logs.values.cells import column_letter

_FIRST_FIELDS = (Field.PART_NUMBER, Field.NAME, Field.AGE, Field.INTERVAL)


class MappingForm(forms.Form):
    holds = forms.ChoiceField(label=_("The sheet holds"))
    header_row = forms.IntegerField(
        label=_("Header row"), min_value=0, max_value=LAST_ROW, help_text=_("0 if there is no header.")
    )
    age_unit = forms.ChoiceField(
        label=_("Unit of ages that have none"), choices=[*AUTOMATIC, *UNITS], required=False
    )
    age_sum = forms.TypedChoiceField(
        label=_("Or work the age out as"),
        choices=lambda: [
            *AUTOMATIC,
            *((name.value, gettext(label)) for name, label in AGE_SUM_LABELS.items()),
        ],
        coerce=AgeSum,
        empty_value=None,
        required=False,
        help_text=_("Choose its columns below."),
    )

    def __init__(self, sheet: Entry, data: QueryDict | None = None) -> None:
        self.sheet, self.used = sheet, SheetMapping.from_json(sheet["mapping"])
        initial = {"holds": self.used.kind, "header_row": self.used.header_row, "age_unit": self.used.unit}
        initial["age_sum"] = self.used.age_sum
        super().__init__(data, initial=initial | {name.value: at for name, at in self.used.columns.items()})
        holds: Any = self.fields["holds"]
        holds.choices = [(kind.value, gettext(label)) for kind, label in KIND_LABELS.items()]
        columns = [
            (index, f"{column_letter(index)}: {header[:50]}" if header else column_letter(index))
            for index, header in enumerate(sheet["headers"])
        ]
        for name, label in field_choices():
            self.fields[name] = forms.TypedChoiceField(
                label=label, choices=[("", "–"), *columns], coerce=int, empty_value=None, required=False
            )

    @property
    def first_columns(self) -> list[tuple[forms.BoundField, str]]:
        return [self._with_kinds(name) for name in _FIRST_FIELDS]

    @property
    def other_columns(self) -> list[tuple[forms.BoundField, str]]:
        return [self._with_kinds(name) for name in FIELD_LABELS if name not in _FIRST_FIELDS]

    def _with_kinds(self, name: Field) -> tuple[forms.BoundField, str]:
        """The page shows a field only for the kinds of sheet that have it."""
        return self[name], " ".join(kind for kind, names in FIELDS_OF_KIND.items() if name in names)

    def clean(self) -> None:
        if self.errors or self.cleaned_data["holds"] == SheetKind.SKIPPED:
            return
        taken = set()
        for name, index in self._columns().items():
            if index in taken:
                self.add_error(name, _("This column is chosen twice. A column can hold only one thing."))
            taken.add(index)

    def change(self, options: ReadOptions) -> ReadOptions:
        data, name = self.cleaned_data, self.sheet["name"]
        columns, earlier = self._columns(), options.mappings.get(name)
        by_hand = columns != self.used.columns or self.sheet["remembered"] or (earlier and earlier.columns)
        # Columns left as they were recognised are recognised again, perhaps under another header row.
        unsettled = self.sheet["skipped"] and data["header_row"] == self.used.header_row
        chosen = columns if by_hand or unsettled else {}
        mapping = SheetMapping(
            columns=chosen,
            header_row=data["header_row"],
            kind=SheetKind(data["holds"]),
            unit=data["age_unit"] or None,
            age_sum=data["age_sum"],
            answers=self.used.answers,
        )
        return replace(options, mappings={**options.mappings, name: mapping})

    def _columns(self) -> dict[Field, int]:
        data = self.cleaned_data
        names = FIELDS_OF_KIND.get(SheetKind(data["holds"])) or Field
        return {name: data[name] for name in names if data.get(name) is not None}


def mapping_context(sheet: Entry, data: QueryDict | None = None) -> dict[str, Any]:
    """For imports/mapping_form.html. `sheet` is a `preview_contents.sheet_entry`."""
    above = [row for row in sheet["top"] if row["row"] < sheet["mapping"]["header_row"]]
    return {"sheet": sheet, "form": MappingForm(sheet, data), "columns": _columns_of(sheet), "above": above}


def _columns_of(sheet: Entry) -> list[dict[str, str]]:
    """A sheet's columns, each with what it is read as."""
    read_as = {
        index: gettext(FIELD_LABELS[Field(name)]) for name, index in sheet["mapping"]["columns"].items()
    }
    return [
        {"letter": column_letter(index), "header": header, "read_as": read_as.get(index, "")}
        for index, header in enumerate(sheet["headers"])
    ]
