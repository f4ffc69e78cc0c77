"""Runs Pressmark's commands inside a test."""

import io

from django.core.management import CommandError, call_command


def command(*arguments):
    """Runs a command in this process. Returns its status, and all that it said."""
    said = io.StringIO()
    try:
        call_command(*map(str, arguments), stdout=said, stderr=said)
    except CommandError as error:
        return 1, f"{said.getvalue()}{error}"
    return 0, said.getvalue()
