from dataclasses import replace
from typing import Any

from django import forms
from django.core.files import File
from django.core.files.base import ContentFile
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.imports import services
from fleet.imports.models import Import
from fleet.imports.ownership import NAME_LENGTH, holds_only_a_parts_list
from fleet.imports.preview_lists import Entry
from fleet.logs import (
    AGE_SUM_LABELS,
    FIELD_LABELS,
    FIELDS_OF_KIND,
    KIND_LABELS,
    AgeSum,
    Correction,
    Field,
    ReadOptions,
    SheetKind,
    SheetMapping,
)
from fleet.logs.options import CODE_PAGES
from fleet.logs.values.cells import column_letter
from fleet.ui.formats import UNIT_LABELS
from fleet.ui.forms import DateField

LAST_ROW = 100_000_000
CORRECTION_LENGTH = 2000
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    **{name: _(label) for name, label in CODE_PAGES.items()},
}
_AUTOMATIC = [("", _("As found in the file"))]
_UNITS = [*UNIT_LABELS.items(), ("years", _("years"))]
_FIRST_FIELDS = (Field.PART_NUMBER, Field.NAME, Field.AGE, Field.INTERVAL)


def field_choices(kind: SheetKind | None = None) -> list[tuple[str, str]]:
    """Those that a sheet of this kind can have, or all."""
    names = FIELDS_OF_KIND.get(kind, ()) if kind else ()
    return [(name.value, gettext(FIELD_LABELS[name])) for name in names or FIELD_LABELS]


class SquadronForm(forms.Form):
    """A squadron that an administrator adds without leaving the upload."""

    new_squadron = forms.CharField(label=_("New squadron"), max_length=NAME_LENGTH)
    new_wing = forms.CharField(
        label=_("Its wing"), max_length=NAME_LENGTH, widget=forms.TextInput({"list": "wings"})
    )

    def save(self) -> Squadron:
        return services.find_or_add_squadron(self.cleaned_data["new_squadron"], self.cleaned_data["new_wing"])


class PurgeForm(forms.Form):
    note = forms.CharField(
        label=_("Why is it purged?"),
        max_length=500,
        help_text=_("The note stays in place of the file. Do not quote what must be removed."),
    )


class UploadForm(forms.Form):
    file = forms.FileField(label=_("File"), required=False, allow_empty_file=True)
    pasted = forms.CharField(
        label=_("Cells copied from Excel, with their header row"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "wrap": "off", "spellcheck": "false"}),
    )

    survivors = forms.BooleanField(label=_("These units did not fail"), required=False)

    def clean(self) -> None:
        chosen = (self.cleaned_data.get("file") is not None) + bool(
            self.cleaned_data.get("pasted", "").strip()
        )
        if chosen != 1 and not self.errors:
            raise forms.ValidationError(_("Choose a file or paste cells: one of the two."))

    def content(self) -> File:
        file, pasted = self.cleaned_data["file"], self.cleaned_data["pasted"]
        return ContentFile(pasted.encode(), gettext("Pasted cells.tsv")) if file is None else file


class OwnerForm(forms.Form):
    """Whose rows these are."""

    squadron = forms.ModelChoiceField(Squadron.objects.none(), label=_("Squadron"), required=False)
    aircraft_type = forms.CharField(
        label=_("Aircraft type"), max_length=NAME_LENGTH, widget=forms.TextInput({"list": "aircraft-types"})
    )

    def __init__(self, upload: Import, user: User, data: QueryDict | None = None) -> None:
        super().__init__(
            data, initial={"squadron": upload.squadron_id, "aircraft_type": upload.aircraft_type}
        )
        squadron: Any = self.fields["squadron"]
        squadron.queryset = Squadron.objects.editable_by(user)
        squadron.empty_label = None if upload.squadron_id else _("Choose…")
        if user.reads_all_wings and holds_only_a_parts_list(upload.summary):
            squadron.empty_label = _("All wings")


class ReadOptionsForm(forms.Form):
    """The choices that hold for the whole file. Only those that are sent are changed."""

    encoding = forms.ChoiceField(label=_("Encoding"), choices=[*_AUTOMATIC, *ENCODINGS.items()])
    date_order = forms.ChoiceField(
        label=_("Order of dates"),
        choices=[*_AUTOMATIC, ("day-first", _("Day, then month")), ("month-first", _("Month, then day"))],
    )
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"), choices=[*_AUTOMATIC, ("point", "1,234.5"), ("comma", "1.234,5")]
    )
    unit = forms.ChoiceField(label=_("Unit of ages that have none"), choices=[*_AUTOMATIC, *_UNITS])
    blank_parts = forms.ChoiceField(
        label=_("Rows that name no part"),
        choices=[("", ""), ("list", _("Reject them")), ("as-above", _("Take the part above"))],
    )
    as_of = DateField(label=_("Date of the installed units' ages"))
    survivors = forms.TypedChoiceField(
        label=_("Rows that do not say F or S"),
        choices=[(False, _("As found in the file")), (True, _("Did not fail"))],
        coerce=lambda text: text == "True",
    )

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for field in self.fields.values():
            field.required = False

    def clean_as_of(self) -> Any:
        return services.checked_as_of(self.cleaned_data["as_of"])

    def change(self, options: ReadOptions) -> ReadOptions:
        sent: dict[str, Any] = {
            name: value or None for name, value in self.cleaned_data.items() if name in self.data
        }
        sent["survivors"] = bool(sent.get("survivors", options.survivors))
        return replace(options, **sent)


class CorrectionForm(forms.Form):
    sheet = forms.CharField(max_length=200, required=False, strip=False)
    row = forms.IntegerField(min_value=1, max_value=LAST_ROW)
    field = forms.TypedChoiceField(choices=field_choices, coerce=Field)
    value = forms.CharField(max_length=CORRECTION_LENGTH, required=False)

    @classmethod
    def filled_in(cls, data: QueryDict) -> list["CorrectionForm"]:
        """A table sends one value of each name for every row; most rows' `value` is blank."""
        rows = zip(*map(data.getlist, cls.base_fields), strict=False)
        return [cls(dict(zip(cls.base_fields, values, strict=True))) for values in rows if values[-1].strip()]

    def correction(self) -> Correction:
        return Correction(**self.cleaned_data)


class MappingForm(forms.Form):
    """What one sheet holds, and in which columns."""

    holds = forms.ChoiceField(label=_("The sheet holds"))
    header_row = forms.IntegerField(
        label=_("Header row"), min_value=0, max_value=LAST_ROW, help_text=_("0 if there is no header.")
    )
    age_unit = forms.ChoiceField(
        label=_("Unit of ages that have none"), choices=[*_AUTOMATIC, *_UNITS], required=False
    )
    age_sum = forms.TypedChoiceField(
        label=_("Or work the age out as"),
        choices=lambda: [
            *_AUTOMATIC,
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
