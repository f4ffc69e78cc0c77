"""The built-in fields, columns, profiles and licences that repositories choose from."""

from collections.abc import Sequence

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from apps.repositories.models import ExtraField, FieldType, Repository, Role

FIELD_LABELS = {
    "title": _("Title"),
    "other_titles": _("Other titles"),
    "authors": _("Authors"),
    "category": _("Category"),
    "year": _("Year"),
    "date": _("Date"),
    "subject": _("Subject"),
    "description": _("Abstract"),
    "comments": _("Comments"),
    "keywords": _("Keywords"),
    "links": _("Links"),
    "language": _("Language"),
    "rights": _("Licence or rights"),
    "collection": _("Collection"),
    "public": _("Public"),
    "embargo_until": _("Embargo until"),
    "registerer": _("Registered by"),
    "created": _("Date added"),
    "modified": _("Last changed"),
    "last_indexed": _("Last indexed"),
    "files": _("Files"),
}
BROWSE_LABELS = {
    "title": _("Title"),
    "author": _("Author"),
    "year": _("Year"),
    "category": _("Category"),
    "keyword": _("Keyword"),
    "collection": _("Collection"),
}
ROLE_MEANINGS = {
    Role.USER: _("A reader searches and downloads public documents, also where the repository is for members only."),
    Role.UADMIN: _("A depositor also adds documents, and changes or deletes their own."),
    Role.ADMIN: _("An admin sees and changes every document, and manages the settings and members."),
}
NAVIGATION_STYLES = {"letter": _("By first letter"), "value": _("By value")}
LEVELS = {"bachelor": _("Bachelor's"), "master": _("Master's"), "doctoral": _("Doctoral")}
PROFILES = {
    "thesis": (
        ExtraField("degree", gettext_noop("Degree"), browsable=True),
        ExtraField("department", gettext_noop("Department"), browsable=True),
        ExtraField("institution", gettext_noop("Granting institution")),
        ExtraField("supervisor", gettext_noop("Supervisor"), browsable=True, type=FieldType.PERSON.value),
        ExtraField("date_awarded", gettext_noop("Date awarded"), type=FieldType.DATE.value),
        ExtraField("identifier", gettext_noop("DOI or other identifier")),
        ExtraField("level", gettext_noop("Level"), type=FieldType.CHOICE.value, choices=tuple(LEVELS), facet=True),
        ExtraField("dissertation_number", gettext_noop("Dissertation number")),
    )
}
LICENCES = {
    "CC BY 4.0": "https://creativecommons.org/licenses/by/4.0/",
    "CC BY-SA 4.0": "https://creativecommons.org/licenses/by-sa/4.0/",
    "CC BY-ND 4.0": "https://creativecommons.org/licenses/by-nd/4.0/",
    "CC BY-NC 4.0": "https://creativecommons.org/licenses/by-nc/4.0/",
    "CC BY-NC-SA 4.0": "https://creativecommons.org/licenses/by-nc-sa/4.0/",
    "CC BY-NC-ND 4.0": "https://creativecommons.org/licenses/by-nc-nd/4.0/",
    "CC0 1.0": "https://creativecommons.org/publicdomain/zero/1.0/",
    "All rights reserved": "https://rightsstatements.org/vocab/InC/1.0/",
}
_OUR_WORDS = {
    *(
        gettext_noop("Thesis"),
        gettext_noop("Paper"),
        gettext_noop("Report"),
        gettext_noop("Other"),
        gettext_noop("All rights reserved"),
    ),
    *(field.label for profile in PROFILES.values() for field in profile),
}


def localised(word: str) -> str:
    """Translate a category or label that Pressmark supplied, and leave an admin's own words alone."""
    return gettext(word) if word in _OUR_WORDS else word


def as_stored(typed: str, stored: Sequence[str]) -> str:
    """Undo `localised` for a word that comes back unchanged from a form, so that each reader still gets their language.

    Every language is tried, since the admin may have switched to another after opening the form.
    """
    if typed not in stored:
        for code, _name in settings.LANGUAGES:
            with translation.override(code):
                for word in stored:
                    if localised(word) == typed:
                        return word
    return typed


def shown(field: str, value: str) -> str:
    """A value of an extra field, as pages show it."""
    return str(LEVELS.get(value, value)) if field == "level" else value


def column_labels(repository: Repository) -> dict[str, str]:
    """Every column that a table of this repository's documents can show."""
    extra = {field.name: localised(field.label) for field in repository.extra_fields}
    return {name: str(label) for name, label in FIELD_LABELS.items()} | extra


def browse_labels(repository: Repository) -> dict[str, str]:
    """Every field by which this repository can be browsed."""
    extra = {field.name: localised(field.label) for field in repository.open_fields if field.browsable}
    return {name: str(label) for name, label in BROWSE_LABELS.items()} | extra
