"""The advanced search form, which writes a query that the reader could have typed."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.common.forms import Line
from apps.repositories.policy import Access
from apps.repositories.vocabulary import localised
from apps.search.params import SearchParams

_QUOTES = re.compile('["“”„‟＂「」『』«»]')


def _words(label: Any, help_text: Any = "") -> Line:
    return Line(label=label, help_text=help_text, required=False, max_length=250)


class AdvancedForm(forms.Form):
    words = _words(_("All of these words"))
    phrase = _words(_("This exact phrase"))
    some = _words(_("Any of these words"))
    without = _words(_("None of these words"))
    title = _words(_("Words in the title"))
    author = _words(_("Author"))
    category = forms.ChoiceField(label=_("Category"), required=False)
    year_from = forms.IntegerField(label=_("From year"), required=False, min_value=1, max_value=9999)
    year_to = forms.IntegerField(label=_("To year"), required=False, min_value=1, max_value=9999)

    def __init__(self, access: Access, data: Any) -> None:
        super().__init__(data)
        categories = [(name, localised(name)) for name in access.repository.categories]
        self.fields["category"] = forms.ChoiceField(
            label=_("Category"), required=False, choices=[("", _("Any")), *categories]
        )

    def params(self) -> SearchParams:
        given = self.cleaned_data
        words = {name: _QUOTES.sub(" ", value).split() for name, value in given.items() if isinstance(value, str)}
        parts = [
            given["words"],
            f'"{" ".join(words["phrase"])}"' if words["phrase"] else "",
            " OR ".join(words["some"]),
            *(f"-{word.lstrip('-')}" for word in words["without"]),
            *(f"{name}:{word}" for name in ("title", "author") for word in words[name]),
        ]
        return SearchParams(
            q=" ".join(filter(None, parts)),
            match="all" if given["words"] else "auto",
            category=(given["category"],) if given["category"] else (),
            year_from=given["year_from"],
            year_to=given["year_to"],
        )
