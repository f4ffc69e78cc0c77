"""Looks inside the ZIP and OLE containers that office formats and EPUB are made of."""

import zipfile
from pathlib import Path

from apps.extraction import detect, limits
from apps.extraction.results import Reason, Status, UnreadableError


class Archive(zipfile.ZipFile):
    """A ZIP that stops at the cap on unpacked size. Nothing in it is ever written to disk."""

    unpacked = 0

    def part(self, name: str) -> bytes:
        entry = self.getinfo(name)
        if entry.flag_bits & 1:
            raise UnreadableError(Reason.PASSWORD, Status.LOCKED)
        self.unpacked += entry.file_size
        if self.unpacked > limits.UNPACKED_SIZE:
            raise UnreadableError(Reason.EXPANDS)
        with self.open(entry) as member:
            return member.read(entry.file_size + 1)  # with no size, an entry that lies about its own inflates in full

    def optional(self, name: str) -> bytes:
        return self.part(name) if name in self.NameToInfo else b""


def content_type(path: Path, head: bytes, guess: str) -> str:
    """Settle a container's type from its directory, which the head of the file does not hold."""
    return _zip_type(path, guess) if head.startswith(b"PK") else _ole_type(path)


def _zip_type(path: Path, guess: str) -> str:
    with Archive(path) as archive:
        names = archive.namelist()
        if "[Content_Types].xml" in names:
            for folder, kind in detect.OOXML_FOLDERS.items():
                if any(name.startswith(folder) for name in names):
                    return kind
        if "META-INF/container.xml" in names:
            return detect.EPUB
        if "META-INF/manifest.xml" in names and "content.xml" in names:
            return detect.ODT  # one reader takes the whole family
    return guess


def _ole_type(path: Path) -> str:
    import olefile

    with olefile.OleFileIO(str(path)) as storage:
        if storage.exists("EncryptedPackage") or storage.exists("EncryptedSummary"):
            raise UnreadableError(Reason.PASSWORD, Status.LOCKED)
        for stream, kind in detect.OLE_STREAMS.items():
            if storage.exists(stream):
                if _is_encrypted(kind, storage.openstream(stream).read(64)):
                    raise UnreadableError(Reason.PASSWORD, Status.LOCKED)
                return kind
    return detect.OLE


def _is_encrypted(kind: str, start: bytes) -> bool:
    if kind == detect.DOC:
        return bool(start[11] & 1)  # fEncrypted, in the file information block
    return kind == detect.XLS and b"\x2f\x00" in (start[20:22], start[24:26])  # a FilePass record after the first
