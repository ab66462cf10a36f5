from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import InputError, Message
from analysis.messages import gettext_noop
from fleet.accounts.models import User
from fleet.logs import STATE_CHOICES, OpenQuestion, Question
from fleet.logs.datasheet import read_data_sheets, read_warranty_counts
from fleet.logs.options import ReadOptions
from fleet.results.comparison import design_names
from fleet.results.forms import QueryForm
from fleet.studies import limits
from fleet.studies.columns import Columns, as_text, life_columns, warranty_columns
from fleet.studies.examples import EXAMPLES
from fleet.studies.models import Kind, Sharing, Study
from fleet.studies.selectors import listed_studies
from fleet.ui.formats import STUDY_UNIT_LABELS, number, say

_OF_LIFE_DATA = ("unit", "interval", "survivors_missing")
_MOST_OFFERED = 500
_ANSWER = "answer:"
_ONE_DESIGN = Message(
    "one-design",
    gettext_noop("These are several designs, and a study holds one. Paste them into a new study."),
)
_SEVERAL_UNITS = Message(
    "several-units", gettext_noop("The columns have different units of age. Give them all the same unit.")
)


class StudyForm(forms.ModelForm):
    """After cleaning, `designs` holds the new data by name, if any, and `warnings` say what was not read.

    If the sheet leaves something open, `question` asks it, and the answers come back with the form.
    """

    # Not stripped: blank lines at the top count when an error names its row.
    sheet = forms.CharField(
        label=_("Paste or type the data"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 14, "class": "sheet", "spellcheck": "false", "wrap": "off"}),
    )
    file = forms.FileField(label=_("Or upload a file (Excel or CSV)"), required=False)
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[("", _("Recognise it")), ("point", _("Point: 1,234.5")), ("comma", _("Comma: 1.234,5"))],
    )
    worksheet = forms.CharField(
        label=_("Worksheet"), required=False, max_length=200, help_text=_("Only if the workbook has several.")
    )

    class Meta:
        model = Study
        fields = ["name", "unit", "interval", "warranty_months", "survivors_missing", "sharing", "notes"]
        widgets = {"notes": forms.Textarea({"rows": 2}), "unit": forms.TextInput({"list": "units"})}
        help_texts = {
            "interval": _("Optional. It gives Δ and the design reliability."),
            "survivors_missing": _("Tick this if the sheet lists only the units that failed early."),
        }

    def __init__(self, data: Any = None, files: Any = None, *, instance: Study) -> None:
        super().__init__(data, files, instance=instance)
        self.designs: dict[str, Columns] = {}
        self.question: Question | None = None
        self.warnings: list[Message] = []
        for name in _OF_LIFE_DATA if instance.kind == Kind.WARRANTY else ["warranty_months"]:
            del self.fields[name]
        if not instance.owner.wing_id and instance.sharing != Sharing.WING:
            offered = [choice for choice in Sharing.choices if choice[0] != Sharing.WING]
            self.fields["sharing"].choices = offered  # type: ignore[attr-defined]
        if instance.from_records:
            self.fields["sharing"].help_text = _(
                "Only those who may read the copied records can ever see it."
            )
        too_long = gettext("This is too much to paste. Save it as a file, and upload that.")
        self.fields["sheet"].widget.attrs |= {"data-longest": limits.LONGEST_PASTE, "data-too-long": too_long}
        self._old_text = ""
        if instance.pk and len(instance.columns.get("time", ())) <= limits.MOST_ROWS_EDITED_AS_TEXT:
            self._old_text = self.initial["sheet"] = as_text(instance.columns)
        elif instance.pk:
            self.fields["sheet"].help_text = _(
                "The data are too long to show. Leave this empty to keep them."
            )

    def clean_unit(self) -> str:
        """A unit picked in Thai is stored by its code, so that it reads in either language."""
        unit = self.cleaned_data["unit"]
        return next(
            (code for code, label in STUDY_UNIT_LABELS.items() if unit.casefold() == label.casefold()), unit
        )

    def clean(self) -> None:
        super().clean()
        if "sheet" in self.errors or "file" in self.errors:
            return
        text, file = self.cleaned_data["sheet"].replace("\r\n", "\n"), self.cleaned_data["file"]
        is_typed = text.strip() not in ("", self._old_text.strip())
        if file and is_typed:
            self.add_error("file", gettext("There is both typed data and a file. Clear one of them."))
        elif file and file.size > limits.LARGEST_FILE:
            advice = gettext("The file is larger than %(limit)s MB. Keep only the columns that are needed.")
            self.add_error("file", advice % {"limit": number(limits.LARGEST_FILE // 2**20)})
        elif len(text) > limits.LONGEST_PASTE:
            self.add_error("sheet", self.fields["sheet"].widget.attrs["data-too-long"])
        elif file:
            self._read("file", file.read(), None)
        elif is_typed:
            self._read("sheet", text.encode(), "utf-8")
        elif not self.instance.pk:
            self.add_error("sheet", gettext("Paste or type the data, or choose a file."))

    def _read(self, field: str, content: bytes, encoding: str | None) -> None:
        chosen = self.cleaned_data
        # The text offered for editing is written with points.
        usual_mark = "point" if self._old_text and field == "sheet" and b"," not in content else None
        options = ReadOptions(
            encoding=encoding,
            decimal_mark=chosen.get("decimal_mark") or usual_mark,
            sheets=(chosen["worksheet"],) if field == "file" and chosen.get("worksheet") else (),
        )
        try:
            for name, answer in self._answers.items():
                options = options.answered(name.removeprefix(_ANSWER), answer)
            read = self._read_counts if self.instance.kind == Kind.WARRANTY else self._read_designs
            read(content, options)
        except OpenQuestion as asked:
            self.question = asked.question
            again = gettext("Answer the question, and choose the file again.")
            self.add_error(
                field, again if field == "file" else gettext("Answer the question, then save again.")
            )
        except InputError as error:
            self.add_error(field, say(error.message))

    def _read_counts(self, content: bytes, options: ReadOptions) -> None:
        counts = read_warranty_counts(content, options)
        self.designs = {
            "": warranty_columns(counts.months, counts.units, counts.failures, counts.units_beyond)
        }
        self.warnings = [problem.message for problem in counts.problems]

    def _read_designs(self, content: bytes, options: ReadOptions) -> None:
        sheets = read_data_sheets(content, options)
        if len(sheets) > 1 and self.instance.pk:
            raise InputError(_ONE_DESIGN)
        if len({sheet.unit for sheet in sheets} - {""}) > 1:
            raise InputError(_SEVERAL_UNITS)
        names = design_names([sheet.name for sheet in sheets])
        self.designs = {name: life_columns(sheet.data) for name, sheet in zip(names, sheets, strict=True)}
        self.warnings = [problem.message for sheet in sheets for problem in sheet.problems]
        self.warnings += [decision for sheet in sheets for decision in sheet.decisions]
        self.cleaned_data["unit"] = self.cleaned_data.get("unit") or max(sheet.unit for sheet in sheets)

    @property
    def _answers(self) -> dict[str, str]:
        return {name: answer for name, answer in self.data.items() if name.startswith(_ANSWER) and answer}

    @property
    def asked(self) -> list[forms.BoundField]:
        """A choice for each value of the open question, or for the question as a whole; then past answers."""
        fields: dict[str, forms.Field] = {}
        if question := self.question:

            def choice(label: str, choices: Any, initial: str | None) -> forms.Field:
                offered = [("", gettext("Choose")), *((each.value, say(each.label)) for each in choices)]
                return forms.ChoiceField(label=label, choices=offered, initial=initial, required=False)

            for value in question.values:
                label = gettext("%(value)s (rows: %(rows)s)") % {
                    "value": say(value.label),
                    "rows": number(value.rows),
                }
                fields[_ANSWER + value.key] = choice(label, STATE_CHOICES, value.suggested)
            if question.choices:
                label = gettext("Or else") if question.values else gettext("Answer")
                fields[_ANSWER + question.key] = choice(label, question.choices, None)
        for name, answer in self._answers.items():
            fields.setdefault(
                name, forms.CharField(widget=forms.HiddenInput, required=False)
            ).initial = answer
        holder = forms.Form(auto_id=False)
        holder.fields = fields
        return list(holder)


class PairForm(forms.Form):
    first = forms.CharField(label=_("First study"), widget=forms.Select)
    second = forms.CharField(label=_("Second study"), widget=forms.Select)

    def __init__(self, user: User, query: QueryDict) -> None:
        is_complete = query.get("first") and query.get("second")
        super().__init__(query if is_complete else None, initial=query.dict())
        studies = listed_studies(user).filter(kind=Kind.LIFE)[:_MOST_OFFERED]
        choices = [
            ("", gettext("Choose")),
            (gettext("Studies"), [(study.pk, study.name) for study in studies]),
            (gettext("Examples"), [(each.slug, each.name) for each in EXAMPLES if each.kind == Kind.LIFE]),
        ]
        for field in self.fields.values():
            field.widget.choices = choices


class WarrantyForm(QueryForm):
    months = forms.IntegerField(label=_("Warranty (months)"), min_value=1, max_value=limits.LONGEST_WARRANTY)
