from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import BaseUserCreationForm, SetPasswordForm, UsernameField
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User, Wing


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


class PlainPasswordFields(forms.BaseForm):
    """One sentence of rules, where Django gives a list of four."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        prefix = "new_" if "new_password1" in self.fields else ""
        self.fields[f"{prefix}password1"].help_text = _(
            "At least 8 characters; not only digits, not a common password, and not like the user name."
        )
        self.fields[f"{prefix}password2"].label = _("The same password again")
        self.fields[f"{prefix}password2"].help_text = ""


class UnitChoices(forms.BaseForm):
    """Words, where Django gives a row of dashes."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField):
                field.empty_label = _("Choose…") if field.required else _("Not set")


class UniqueNameForm(UnitChoices, forms.ModelForm):
    """Names that differ only in capitals would be taken for each other."""

    def unique_name(self, field: str) -> str:
        name = " ".join(self.cleaned_data[field].split())
        others = type(self.instance)._default_manager.exclude(pk=self.instance.pk)
        if others.filter(**{f"{field}__iexact": name}).exists():
            raise forms.ValidationError(_("This name is already taken. Choose another."))
        return name


class UserForm(UniqueNameForm):
    class Meta:
        model = User
        fields = ["username", "full_name", "role", "squadron", "wing", "is_active", "from_directory"]
        field_classes = {"username": UsernameField}
        help_texts = {
            "squadron": _("An engineer needs one. It sets the wing too."),
            "wing": _("For a user without a squadron: the wing whose records they read."),
            "from_directory": _(
                "The directory then gives the password, the role and the unit. "
                "After turning this off, reset the password."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not (settings.LDAP_URLS or self.instance.from_directory):
            self.fields.pop("from_directory", None)

    def clean_username(self) -> str:
        return self.unique_name("username")


class NewUserForm(PlainPasswordFields, UserForm, BaseUserCreationForm):
    class Meta(UserForm.Meta):
        fields = ["username", "full_name", "role", "squadron", "wing", "must_change_password"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, initial={"must_change_password": not settings.EMBEDDED}, **kwargs)
        self.fields["must_change_password"] = self.fields.pop("must_change_password")  # below the password


class ResetPasswordForm(PlainPasswordFields, SetPasswordForm):
    """An administrator gives a user a new password."""


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Six-digit code"),
        max_length=12,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric", "autofocus": True}),
    )

    def refuse(self) -> None:
        self.add_error(
            "code",
            _("This code is wrong or already used. Wait for the next one, and check your device's clock."),
        )


class WingForm(UniqueNameForm):
    class Meta:
        model = Wing
        fields = ["name"]
        help_texts = {"name": _("For example: Wing 6")}

    def clean_name(self) -> str:
        return self.unique_name("name")


class SquadronForm(WingForm):
    class Meta:
        model = Squadron
        fields = ["name", "wing"]
        help_texts = {"name": _("For example: 601 Squadron")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["wing"].help_text = _(
                "If you change the wing, the squadron's users and records move with it."
            )


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=80, help_text=_("The program that will use it."))
    days = forms.IntegerField(label=_("Days until it expires"), min_value=1, max_value=366, initial=90)
    read_only = forms.BooleanField(
        label=_("Read-only"),
        required=False,
        initial=True,
        help_text=_("Turn this off only if the program must upload or change something."),
    )
