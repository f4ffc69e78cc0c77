"""Decodes text whose encoding may or may not be declared."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def unicode_form(data: bytes) -> str:
    return next((name for mark, name in _MARKS if data.startswith(mark)), "")


def is_text(head: bytes) -> bool:
    return bool(unicode_form(head)) or len(re.findall(rb"[\x00-\x08\x0e-\x1a]", head)) <= 1 + len(head) // 50


def decode(data: bytes, declared: str = "") -> str:
    try:
        return data.decode(unicode_form(data) or declared or "utf-8").lstrip("\ufeff")
    except (UnicodeError, LookupError):
        import charset_normalizer

        return str(charset_normalizer.from_bytes(data).best() or data.decode("cp1252", "replace"))
