"""What every source yields, and the options of an import."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from apps.common.errors import PressmarkError
from apps.documents.uploads import Upload


@dataclass(frozen=True)
class Options:
    public: bool | None = None
    """For items that do not say. None makes new documents private, and leaves those of an earlier run as they are."""
    dry_run: bool = False
    allow_missing_files: bool = False
    patient: bool = False
    """A file that cannot be read just now will be tried again, and is no fault."""
    date_order: str = ""
    """"day-first" or "month-first", for dates such as 01/02/2014."""


@dataclass(frozen=True)
class Content:
    """A document as its source describes it."""

    stated: Mapping[str, Any]
    """The fields that the source gives."""
    files: tuple[Upload, ...] = ()
    implied: Mapping[str, Any] = field(default_factory=dict)
    """Fields that follow from where it lies. These never overwrite an edit made by hand."""
    notes: tuple[str, ...] = ()
    hints: tuple[str, str] = ("", "")
    """Besides its files' bytes, what may recognise it when its key has changed, the surer first."""


class LeftOut(PressmarkError):
    """An item is not imported, and that is no fault."""


@dataclass(frozen=True)
class Item:
    key: str
    """Names it within its source, from run to run."""
    where: str
    """Its path or row, as messages give it."""
    stamp: str
    """Differs whenever its content may have changed."""
    load: Callable[[], Content]
    changing: Callable[[], bool] = bool
    """Whether another program is still writing it."""


@dataclass(frozen=True)
class Revision:
    """A row that Pressmark exported, and that may name a document of this repository. If not, it is `item`."""

    document_id: str
    version: int | None
    values: Callable[[], dict[str, Any]]
    """Of every column, empty ones too, with `extra.` before the name of an extra field."""
    item: Item


@dataclass(frozen=True)
class Shelf:
    """A collection's description."""

    where: str
    path: str
    values: Mapping[str, Any]


@dataclass(frozen=True)
class Withdrawal:
    """The source says that this item has been deleted."""

    key: str
    where: str


@dataclass(frozen=True)
class Remark:
    """Something that is not an item. If it is `refused`, what earlier runs found at or below `where` is left alone."""

    where: str
    text: str
    refused: bool = True


@dataclass(frozen=True)
class Columns:
    """A spreadsheet's headers, each with the field that it fills."""

    fields: tuple[tuple[str, str], ...]


Found = Columns | Item | Revision | Shelf | Withdrawal | Remark


@dataclass(frozen=True)
class Feed:
    """An opened source."""

    address: str
    read: Callable[[], Iterable[Found]]
    """May be called twice."""
    total: int | None = None


def digest(value: Any, length: int = 16) -> str:
    return hashlib.blake2b(
        (value if isinstance(value, str) else ascii(value)).encode(errors="surrogatepass"), digest_size=length
    ).hexdigest()
