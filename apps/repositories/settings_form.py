"""The form of a repository's settings, and how its fields map to the settings themselves."""

from typing import Any, Self

from django import forms
from django.conf import settings
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.common.forms import Line, Lines, Paragraphs
from apps.common.versioned_forms import VersionedForm
from apps.repositories import colours, configuration, field_form, vocabulary
from apps.repositories.forms import RepositoryForm
from apps.repositories.models import DoiAgency, Repository
from engines.analysis.languages import LANGUAGES

_BLANK_ROWS = 2
_NAVIGABLE = ("author", "year", "category", "keyword")
_PLAIN = (
    *("name", "description", "about", "contact", "members_only", "review", "agreement", "required"),
    *("categories", "language", "doi", "doi_prefix", "institution_id", "quota_mb", "depositor_quota_mb"),
)
_STYLES = list(vocabulary.NAVIGATION_STYLES.items())


class SettingsForm(VersionedForm, RepositoryForm):
    about = Paragraphs(
        label=_("Policy"), required=False, help_text=_("What you accept, how it may be used, and how to complain.")
    )
    contact = Line(label=_("Contact"), required=False, help_text=_("Such as an office and its e-mail address."))
    categories = Lines(
        label=_("Categories"),
        required=False,
        help_text=_("One a line. A document keeps a category that you remove."),
        widget=forms.Textarea({"rows": 5}),
    )
    review = forms.BooleanField(
        label=_("Review depositors' documents before they are published"),
        required=False,
        help_text=_("Turning it off counts every draft and submission as accepted, and publishes none of them."),
    )
    agreement = Paragraphs(
        label=_("Agreement"),
        required=False,
        help_text=_("What a depositor accepts on submitting. Leave it empty for a short general one."),
    )
    required = forms.MultipleChoiceField(
        label=_("Fields that a submission needs"),
        required=False,
        choices=[(name, vocabulary.FIELD_LABELS[name]) for name in configuration.REQUIRABLE],
        widget=forms.CheckboxSelectMultiple,
    )
    doi = forms.ChoiceField(
        label=_("Register DOIs with"),
        required=False,
        choices=[("", _("No agency")), *DoiAgency.choices],
        help_text=_("A document gets its DOI when it first becomes public. Earlier ones wait until you ask."),
    )
    doi_prefix = Line(
        label=_("JaLC prefix"), required=False, help_text=_("Such as 10.15017. DataCite needs none here.")
    )
    institution_id = Line(
        label=_("Identifier of the granting institution"),
        required=False,
        help_text=_("Give a five-digit KAKENHI institution number, a ROR address or an ISNI."),
    )
    quota_mb = forms.IntegerField(label=_("Quota of the whole repository, in MB"), required=False, min_value=1)
    depositor_quota_mb = forms.IntegerField(label=_("Quota of each depositor, in MB"), required=False, min_value=1)
    columns = forms.MultipleChoiceField(
        label=_("Columns of the results table"),
        required=False,
        help_text=_("Each reader can choose their own."),
        widget=forms.CheckboxSelectMultiple,
    )
    engines = forms.MultipleChoiceField(label=_("Search engines"), required=False, widget=forms.CheckboxSelectMultiple)
    default_engine = forms.ChoiceField(label=_("Default engine"))
    language = forms.ChoiceField(
        label=_("Language of word forms"),
        help_text=_("With English, “networks” finds “network”. Japanese is always recognised."),
    )
    logo = forms.FileField(
        label=_("Logo"),
        required=False,
        help_text=_("A PNG, JPEG, GIF or WebP picture of up to 5 MB."),
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/gif,image/webp"}),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    own_colour = forms.BooleanField(label=_("Use a colour of its own"), required=False)
    colour = Line(
        label=_("Colour"),
        required=False,
        help_text=_("Links and buttons take a darker or lighter shade where they need it to stay readable."),
        widget=forms.ColorInput,
    )
    rows = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, repository: Repository, data: QueryDict | None = None, files: Any = None) -> None:
        super().__init__(data, files, initial=_initial(repository), version=repository.version)
        self.repository = repository
        self._offer("columns", list(vocabulary.column_labels(repository).items()))
        # Django's own catalogue has the names of languages.
        self._offer("language", [(name, gettext(name.title())) for name in LANGUAGES])
        engines = [(name, name) for name in dict.fromkeys([*settings.ENGINES, *repository.engines])]
        self._offer("engines", engines)
        self._offer("default_engine", engines)
        has_profile = {field.name for field in vocabulary.PROFILES["thesis"]} <= {f["name"] for f in repository.fields}
        needless = {
            "thesis": has_profile,
            "remove_logo": not repository.logo_version,
            "engines": len(engines) == 1,
            "default_engine": len(engines) == 1,
        }
        self.fields = {name: field for name, field in self.fields.items() if not needless.get(name)}
        for name in _NAVIGABLE:
            self.fields[f"navigation_{name}"] = forms.ChoiceField(
                label=vocabulary.BROWSE_LABELS[name], choices=[("", _("Automatic")), *_STYLES], required=False
            )
        # The rows that were sent, which are not the saved ones if another admin has saved since.
        sent = str(self.data.get("rows", ""))[:3]
        self.row_count = 0
        for _row in range(min(int(sent) if sent.isdecimal() else self.initial["rows"], configuration.MAX_FIELDS + 2)):
            self._add_row()

    def _add_row(self) -> None:
        row = self.row_count
        self.fields |= {f"{part}_{row}": field for part, field in field_form.form_fields(row).items()}
        self.row_count += 1

    def take_edits(self, refused: Self) -> None:
        """An edited row goes to the extra field of the same name, or to a blank row if there is no such field now."""
        edits = refused.edits()
        rows = {field.name: row for row, field in enumerate(self.repository.extra_fields)}
        blank = len(rows)
        placed: dict[str, Any] = {}
        for sent in range(refused.row_count):
            whole = {part: refused.cleaned_data[f"{part}_{sent}"] for part in field_form.PARTS}
            edited = {part: edits.pop(f"{part}_{sent}") for part in field_form.PARTS if f"{part}_{sent}" in edits}
            row = rows.get(whole["name"] or configuration.field_name(whole["label"]))
            if row is not None:
                placed |= {f"{part}_{row}": value for part, value in edited.items()}
            elif edited and whole["label"]:
                placed |= {f"{part}_{blank}": value for part, value in whole.items()}
                blank += 1
        while self.row_count < blank:
            self._add_row()
        self.initial.update(edits | placed, rows=self.row_count)

    def _offer(self, name: str, choices: list[tuple[str, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    def extra_rows(self) -> list[dict[str, forms.BoundField]]:
        return [{part: self[f"{part}_{row}"] for part in field_form.PARTS} for row in range(self.row_count)]

    def navigation_fields(self) -> list[forms.BoundField]:
        return [self[f"navigation_{name}"] for name in _NAVIGABLE]

    def chosen(self) -> dict[str, Any]:
        """The settings, for `actions.configure`."""
        typed, before = self.cleaned_data, self.repository
        navigation = {name: style for name in _NAVIGABLE if (style := typed[f"navigation_{name}"])}
        fields = []
        for row in range(self.row_count):
            parts = {part: typed[f"{part}_{row}"] for part in field_form.PARTS}
            if parts["label"]:
                label = [field.label for field in before.extra_fields if field.name == parts["name"]]
                parts["label"] = vocabulary.as_stored(parts["label"], label)
                fields.append(entry := field_form.as_setting(parts))
                navigation |= {entry["name"]: parts["browsing"]} if parts["browsing"] else {}
        kept = {*vocabulary.FIELD_LABELS, *(field["name"] for field in fields)}
        # Check boxes have no order, so one that a settings file or the API gave is kept.
        in_order = dict.fromkeys([*before.columns, *typed["columns"]])
        values = {name: typed[name] for name in _PLAIN} | {
            "categories": [vocabulary.as_stored(name, before.categories) for name in typed["categories"]],
            "fields": fields,
            "profile": "thesis" if typed.get("thesis") else "",
            "navigation": navigation,
            "columns": [name for name in in_order if name in typed["columns"] and name in kept],
            "colour": typed["colour"] if typed["own_colour"] or typed["colour"] != self.initial["colour"] else "",
        }
        if "engines" in typed:
            values["engines"] = [typed["default_engine"], *typed["engines"]]
        return values


def _initial(repository: Repository) -> dict[str, Any]:
    initial = {name: getattr(repository, name) for name in (*_PLAIN, "columns", "engines")} | {
        "categories": _localised_categories(repository.categories),
        "default_engine": repository.engines[0],
        "own_colour": bool(repository.colour),
        "colour": repository.colour or colours.DEFAULT,
        "rows": len(repository.fields) + _BLANK_ROWS,
    }
    initial |= {f"navigation_{name}": repository.navigation.get(name) for name in _NAVIGABLE}
    for row, field in enumerate(repository.extra_fields):
        parts = field_form.initial(field, repository.navigation) | {"label": vocabulary.localised(field.label)}
        initial |= {f"{part}_{row}": value for part, value in parts.items()}
    return initial


def _localised_categories(stored: list[str]) -> list[str]:
    """One whose translation is a category too stays as it is, or a save would make the two one."""
    return [name if vocabulary.localised(name) in stored else vocabulary.localised(name) for name in stored]
