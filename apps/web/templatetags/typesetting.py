"""Filters that show the formulas and italics of titles and abstracts."""

from django import template
from django.utils.safestring import SafeString, mark_safe

from engines.analysis import formulas
from engines.snippets import typeset

register = template.Library()
register.filter("without_markup", formulas.plain)


@register.filter(name="typeset")
def typeset_text(text: str, most: int | None = None) -> SafeString:
    return mark_safe(typeset.whole(text, most))


@register.filter
def typeset_marked(html: SafeString) -> SafeString:
    """For a hit's `title_html`."""
    return mark_safe(typeset.marked(html))
