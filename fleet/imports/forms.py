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
from fleet.logs import (
    FIELD_LABELS,
    FIELDS_OF_KIND,
    Correction,
    Field,
    ReadOptions,
    SheetKind,
)
from fleet.logs.options import CODE_PAGES
from fleet.ui.formats import UNIT_LABELS
from fleet.ui.forms import DateField

LAST_ROW = 100_000_000
CORRECTION_LENGTH = 2000
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    **{name: _(label) for name, label in CODE_PAGES.items()},
}
AUTOMATIC = [("", _("As found in the file"))]
UNITS = [*UNIT_LABELS.items(), ("years", _("years"))]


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

    encoding = forms.ChoiceField(label=_("Encoding"), choices=[*AUTOMATIC, *ENCODINGS.items()])
    date_order = forms.ChoiceField(
        label=_("Order of dates"),
        choices=[*AUTOMATIC, ("day-first", _("Day, then month")), ("month-first", _("Month, then day"))],
    )
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"), choices=[*AUTOMATIC, ("point", "1,234.5"), ("comma", "1.234,5")]
    )
    unit = forms.ChoiceField(label=_("Unit of ages that have none"), choices=[*AUTOMATIC, *UNITS])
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
