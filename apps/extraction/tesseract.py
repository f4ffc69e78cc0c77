"""Runs the Tesseract program."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass

from apps.extraction.text import CJK

# Its Windows installer and Homebrew do not put it on a service's PATH.
_USUAL_FOLDERS = (r"C:\Program Files\Tesseract-OCR", "/opt/homebrew/bin")
_CJK_SPACE = re.compile(f"(?<=[{CJK}]) | (?=[{CJK}])")


@dataclass(frozen=True)
class Recognised:
    text: str = ""
    confidence: float = 0  # the mean over characters, 0 to 100
    sure: int = 0  # how many bytes of text it is confident of


def program() -> str | None:
    return shutil.which("tesseract") or shutil.which("tesseract", path=os.pathsep.join(_USUAL_FOLDERS))


def languages() -> list[str]:
    return [name for name in _run(["--list-langs"]).splitlines()[1:] if name not in ("osd", "equ", "snum")]


def recognise(image: bytes, language: str, *, rotate: bool = False) -> Recognised:
    """Read one image. With `rotate`, Tesseract first works out which way up it is."""
    options = ["-l", language, "--psm", "1" if rotate else "3", "-c", "tessedit_create_tsv=1"]
    lines: dict[tuple[str, ...], list[str]] = {}
    weighted: list[tuple[int, float]] = []
    for row in _run(["stdin", "stdout", *options], image).splitlines()[1:]:
        cells = row.split("\t")
        if len(cells) == 12 and (word := cells[11].strip()):
            lines.setdefault(tuple(cells[2:5]), []).append(word)
            weighted.append((len(word.encode()), float(cells[10])))
    size = sum(length for length, _ in weighted)
    return Recognised(
        text=_CJK_SPACE.sub("", "\n".join(" ".join(words) for words in lines.values())),
        confidence=sum(length * confidence for length, confidence in weighted) / size if size else 0,
        sure=sum(length for length, confidence in weighted if confidence >= 75 and length > 2),
    )


def _run(arguments: list[str], data: bytes = b"") -> str:
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # its threads spin against each other on a busy machine
    command = [program() or "tesseract", *arguments]
    return subprocess.run(command, input=data, capture_output=True, env=environment, check=True).stdout.decode()
