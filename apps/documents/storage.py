"""The storage on disk, and reading from any storage without holding a file in memory."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.storage import FileSystemStorage, default_storage

CHUNK = 256 * 1024


class DurableStorage(FileSystemStorage):
    """A file is on the disk, and so is its name, before `save` returns. Like S3, it overwrites and has no empty folders."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, allow_overwrite=True)

    def _save(self, name: str, content: Any) -> str:
        path = Path(self.path(name))
        existing = next(folder for folder in path.parents if folder.exists())
        saved: str = super()._save(name, content)  # type: ignore[misc]
        _flush(path, os.O_RDWR)
        if sys.platform != "win32":  # Windows cannot open a folder, and journals names by itself.
            for folder in path.parents[: path.parents.index(existing) + 1]:
                _flush(folder, os.O_RDONLY)
        return saved

    def delete(self, name: str) -> None:
        super().delete(name)
        # The top three levels are shared, and removing one could pull it from under another writer.
        with suppress(OSError):
            for folder in Path(name).parents[:-4]:
                Path(self.path(str(folder))).rmdir()


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def read_range(name: str, start: int, length: int) -> Iterator[bytes]:
    """Stream part of a stored file. A missing one raises FileNotFoundError here, before anything is sent."""
    if hasattr(default_storage, "read_range"):  # A bucket, whose `open` would download the whole object first.
        return default_storage.read_range(name, start, length)
    source = default_storage.open(name, "rb")

    def chunks(left: int) -> Iterator[bytes]:
        with source:
            source.seek(start)
            while left > 0 and (chunk := source.read(min(CHUNK, left))):
                left -= len(chunk)
                yield chunk

    return chunks(length)


@contextmanager
def local_path(name: str) -> Iterator[Path]:
    """A stored file as a path on this machine, for as long as the block lasts."""
    if isinstance(default_storage, FileSystemStorage):
        yield Path(default_storage.path(name))
        return
    with tempfile.TemporaryDirectory(dir=settings.FILE_UPLOAD_TEMP_DIR) as folder:
        copy = Path(folder) / "file"
        with copy.open("wb") as target:
            target.writelines(read_range(name, 0, default_storage.size(name)))
        yield copy
