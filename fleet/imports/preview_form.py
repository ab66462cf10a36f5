"""All that can be set on a preview, as one form, so that one button saves it and accepts the file."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.flying.periods import OnlyPartsField, PeriodField
from fleet.imports import services
from fleet.imports.choices import Choices
from fleet.imports.forms import CorrectionForm, OwnerForm
from fleet.imports.log_period import Watched
from fleet.imports.models import Import
from fleet.imports.preview_lists import Entry
from fleet.logs import STATE_CHOICES, Correction, Field, ReadOptions
from fleet.ui.formats import say
from fleet.ui.forms import DateField

_ANSWER, _SAME, _STATE = "answer:", "same:", "state:"


class Asked(NamedTuple):
    """A question of the summary with its field, or with a field for each value that it counts."""

    question: Entry
    field: forms.BoundField | None
    values: list[tuple[Entry, forms.BoundField]]


def _one_of(label: str, choices: list[tuple[str, str]], initial: str | None = None) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, choices=choices, initial=initial, required=False, widget=forms.RadioSelect
    )


class PreviewForm(OwnerForm):
    """A field that is wrong holds up the acceptance, but what the others say is still saved."""

    version = forms.IntegerField(required=False, widget=forms.HiddenInput)
    period = PeriodField(label=_("Period of the log"), required=False)
    only_parts = OnlyPartsField()
    as_of = DateField(label=_("Date of the installed units' ages"), required=False)

    def __init__(self, upload: Import, user: User, data: QueryDict | None = None) -> None:
        super().__init__(upload, user, data)
        self.upload, self.sent, summary = upload, data or QueryDict(), upload.summary
        self.fields["aircraft_type"].required = False
        self.initial.update(version=upload.version, as_of=upload.read_options.as_of)
        if watched := Watched.of(upload):
            self.initial.update(watched._asdict())
        else:
            del self.fields["period"], self.fields["only_parts"]
        if not (summary.get("undated") or self.initial["as_of"]):
            del self.fields["as_of"]
        for question in summary.get("questions", ()):
            self._add_question(question)
        for each in summary.get("same_parts", ()):
            answer = upload.chosen.same_parts.get(each["key"])
            choices = [("yes", gettext("Yes, the same part")), ("no", gettext("No, keep them apart"))]
            self.fields[_SAME + each["key"]] = _one_of(
                "", choices, None if answer is None else "yes" if answer else "no"
            )

    def _add_question(self, question: Entry) -> None:
        if choices := [(each["value"], say(each["label"])) for each in question["choices"]]:
            self.fields[_ANSWER + question["key"]] = _one_of(
                say(question["message"]), choices, question["assumed"]
            )
        for value in question.get("values", ()):
            meanings = [(each.value, say(each.label)) for each in STATE_CHOICES]
            # What is preselected is sent, so a question that may be passed over suggests nothing.
            suggested = value["suggested"] if question["required"] else None
            self.fields[_ANSWER + value["key"]] = _one_of(say(value["label"]), meanings, suggested)

    @property
    def questions(self) -> Iterator[Asked]:
        for question in self.upload.summary.get("questions", ()):
            values = [(each, self[_ANSWER + each["key"]]) for each in question.get("values", ())]
            yield Asked(question, self[_ANSWER + question["key"]] if question["choices"] else None, values)

    @property
    def same_parts(self) -> list[tuple[Entry, forms.BoundField]]:
        return [(each, self[_SAME + each["key"]]) for each in self.upload.summary.get("same_parts", ())]

    def clean_as_of(self) -> Any:
        return services.checked_as_of(self.cleaned_data["as_of"])

    def clean(self) -> None:
        self.corrections = []
        for form in (*self._switched(), *CorrectionForm.filled_in(self.sent)):
            if form.is_valid():
                self.corrections.append(form.correction())
            else:
                self.add_error(None, [f"{field.label}: {text}" for field in form for text in field.errors])

    def _switched(self) -> Iterator[CorrectionForm]:
        """A switch is named state:TABLE:ROW:SHEET, and sends a value only once it is moved."""
        for name, value in self.sent.items():
            if name.startswith(_STATE) and name.count(":") >= 3 and value:
                _prefix, _table, row, sheet = name.split(":", 3)
                yield CorrectionForm({"sheet": sheet, "row": row, "field": Field.STATE, "value": value})

    def _news(self) -> dict[str, Any]:
        """The valid fields that were sent with another value than they were shown with."""
        shown = {**self.initial, "squadron": self.upload.squadron}
        return {
            name: value
            for name, value in self.cleaned_data.items()
            if name in self.sent
            and name != "version"
            and (value or None) != (self._shown(name, shown) or None)
        }

    def _shown(self, name: str, shown: dict[str, Any]) -> Any:
        # A meaning that was only suggested becomes an answer by being sent.
        suggested = (
            each["key"]
            for asked in self.upload.summary.get("questions", ())
            for each in asked.get("values", ())
        )
        return None if name.removeprefix(_ANSWER) in suggested else shown.get(name, self.fields[name].initial)

    def save(self, user: User, then_accept: bool) -> None:
        then_accept, news = self.is_valid() and then_accept, self._news()
        version = self.cleaned_data.get("version")
        if then_accept and not (news or self.corrections):
            services.accept(self.upload, user, version)
            return
        services.revise(
            self.upload,
            user,
            lambda options: self._options(options, news),
            news.get("squadron"),
            news.get("aircraft_type", ""),
            lambda chosen: _choices(chosen, news),
            for_all_wings="squadron" in news and news["squadron"] is None,
            then_accept=then_accept,
            version=version,
        )

    def _options(self, options: ReadOptions, news: dict[str, Any]) -> ReadOptions:
        options = replace(options, **{name: news[name] for name in ("period", "as_of") if name in news})
        answers = {
            name.removeprefix(_ANSWER): value for name, value in news.items() if name.startswith(_ANSWER)
        }
        # An answer to a question as a whole, such as "this column does not say", outranks its values'.
        for question in self.upload.summary.get("questions", ()):
            for each in question.get("values", ()) if answers.get(question["key"]) else ():
                answers.pop(each["key"], None)
        for key, value in answers.items():
            options = options.answered(key, value) if value else options
        corrections: list[Correction] = self.corrections
        return services.with_corrections(options, corrections)


def _choices(chosen: Choices, news: dict[str, Any]) -> Choices:
    same = {
        name.removeprefix(_SAME): value == "yes" for name, value in news.items() if name.startswith(_SAME)
    }
    return Choices(
        no_period=news["period"] is None if "period" in news else chosen.no_period,
        only_parts=news.get("only_parts", chosen.only_parts),
        same_parts={**chosen.same_parts, **same},
    )
