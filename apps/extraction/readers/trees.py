"""Flattens a tree of markup to text, for the readers of HTML, XML, EPUB and OpenDocument."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from lxml import etree

_SPACE = re.compile(r"[ \t\r\n]+")
_LOOSE_BREAK = re.compile(r" ?\n[ \t\n]*")


@dataclass(frozen=True)
class Vocabulary:
    """What a format's elements mean for its text, by local name."""

    breaks: Mapping[str, str]  # the white space that stands on both sides of an element
    hidden: frozenset[str]
    asides: frozenset[str]  # notes and ruby: moved to the end, so that they split no word or phrase


def parse(data: bytes) -> etree._Element:
    """Parse XML without fetching or expanding any entity."""
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True))


def texts(root: etree._Element, name: str) -> tuple[str, ...]:
    """The text of each element with this local name."""
    return tuple(text for element in root.iter(f"{{*}}{name}") if (text := "".join(element.itertext()).strip()))


def flatten(root: etree._Element, vocabulary: Vocabulary) -> str:
    body: list[str] = []
    asides: list[str] = []
    targets = [body]
    walk = etree.iterwalk(root, events=("start", "end", "comment", "pi"))
    for event, element in walk:
        name = element.tag.rpartition("}")[2].rpartition(":")[2] if isinstance(element.tag, str) else ""
        gap = vocabulary.breaks.get(name, "")
        if event != "start":
            if name in vocabulary.asides:
                asides += ("\n", *targets.pop())
            targets[-1] += (gap, _SPACE.sub(" ", element.tail or ""))
        elif name in vocabulary.hidden:
            walk.skip_subtree()
        elif name:
            if name in vocabulary.asides:
                targets.append([])
            targets[-1] += (gap, _text(element, name))
    return _LOOSE_BREAK.sub("\n", re.sub("\t[ \t]+", "\t", "".join(body + asides)))


def _text(element: etree._Element, name: str) -> str:
    return (element.text or "") if name == "pre" else _SPACE.sub(" ", element.text or "")
