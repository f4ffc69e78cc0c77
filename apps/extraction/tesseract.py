"""Finds the Tesseract program."""

import os
import shutil

# Its Windows installer and Homebrew do not put it on a service's PATH.
_USUAL_FOLDERS = (r"C:\Program Files\Tesseract-OCR", "/opt/homebrew/bin")


def program() -> str | None:
    return shutil.which("tesseract") or shutil.which("tesseract", path=os.pathsep.join(_USUAL_FOLDERS))
