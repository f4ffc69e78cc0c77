"""Writes records as CSL-JSON."""

import json
from collections.abc import Iterable
from typing import Any

from apps.publishing.names import Name
from apps.publishing.records import Record


def item(record: Record) -> dict[str, Any]:
    fields = {
        "id": record.id,
        "type": record.kind.csl,
        "title": record.title,
        "author": [_name(name) for name in record.authors],
        "issued": record.date and {"date-parts": [[int(part) for part in record.date.split("-")]]},
        "genre": record.kind.genre,
        "publisher": record.issuer,
        "container-title": record.container,
        "volume": record.volume,
        "issue": record.issue,
        "page": record.pages,
        "abstract": record.abstract,
        "keyword": ", ".join(record.subjects),
        "language": record.language.tag,
        "DOI": record.doi,
        "URL": record.url,
    }
    return {name: value for name, value in fields.items() if value}


def _name(name: Name) -> dict[str, str]:
    if not name.family:
        return {"literal": name.whole}
    return {"family": name.family, "given": name.given} | ({"suffix": name.suffix} if name.suffix else {})


def write(records: Iterable[Record]) -> str:
    return json.dumps([item(record) for record in records], ensure_ascii=False, indent=2) + "\n"
