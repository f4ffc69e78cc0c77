"""Every route of the site."""

import re

from django.urls import URLResolver, get_resolver


def routes(patterns=None, prefix="/"):
    """Each as a template, such as /r/{slug}/d/{id}/."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        path = prefix + re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", str(each.pattern))
        yield from routes(each.url_patterns, path) if isinstance(each, URLResolver) else [path]
