"""The values of the TAGS field, which records carry and filters ask for."""

from functools import lru_cache
from hashlib import blake2b

from engines.analysis.tokens import pieces
from engines.visibility import Audience

LIVE = "live"
PUBLIC = "public"
CLOSED = "closed"
"""The record has a layer for its editors."""
MEMBERS = "members"
"""The record has a layer for members."""


def document(document_id: int) -> str:
    return f"d{document_id}"


def edition(document_id: int, files: str, audience: Audience = Audience.EDITORS) -> str:
    """Says that this audience can search these files of the document, and no others."""
    suffix = "" if audience is Audience.EDITORS else f"-{audience.value}"
    return f"e{document_id}-{_digest(files) if files else ''}{suffix}"


@lru_cache(maxsize=5_000)
def label(name: str, value: str, audience: Audience = Audience.EVERYONE) -> str:
    return f"l{audience.value}{_digest(name)}{_digest(value)}"


def owner(user_id: int) -> str:
    return f"o{user_id}"


@lru_cache(maxsize=1_000)
def collection(key: str) -> str:
    return f"c{_digest(key)}"


def whole_title(title: str) -> str:
    return f"t{_digest(' '.join(pieces(title)))}"


def _digest(text: str) -> str:
    return blake2b(text.encode(errors="replace"), digest_size=8).hexdigest()
