"""Parses XML as people save it, without entities, a DTD or the network."""

import html.entities
import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from django.utils.translation import gettext as _

from apps.common.errors import Invalid
from apps.extraction import encodings
from apps.preservation.sidecar.records import DC, DCTERMS, PRESSMARK

MAX_DEPTH = 50
_PREFIXES = {uri.rstrip("/").partition(":")[2]: prefix for uri, prefix in {DC: "dc", DCTERMS: "dcterms"}.items()}
_PREFIXES[PRESSMARK.partition(":")[2]] = "pressmark"
_DECLARED = re.compile(rb"""<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)""", re.IGNORECASE)
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>", re.IGNORECASE)
_ILLEGAL = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff\ufeff\ufffe\uffff]")


class _Builder:
    """Resolves prefixes itself, since expat would refuse one that was never declared."""

    def __init__(self) -> None:
        self.tree = TreeBuilder()
        self.scopes: list[dict[str, str]] = [{}]

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.scopes) > MAX_DEPTH:
            raise Invalid(_("The sidecar's elements nest more than %(depth)s deep.") % {"depth": MAX_DEPTH})
        scope = self.scopes[-1]
        for name, uri in attributes.items():
            if name.startswith("xmlns") and (known := _PREFIXES.get(uri.strip().rstrip("/#").partition(":")[2])):
                scope = scope | {name[6:]: known}
        self.scopes.append(scope)
        prefix, _colon, local = tag.rpartition(":")
        if prefix in scope or prefix.lower() in ("dc", "dcterms"):
            tag = f"{scope.get(prefix, prefix.lower())}:{local}"
        self.tree.start(tag, attributes)

    def end(self, tag: str) -> None:
        self.scopes.pop()
        self.tree.end(tag)

    def named_character(self, name: str, _is_parameter: bool) -> None:
        """Such as `&nbsp;`, which people bring with them from HTML."""
        self.tree.data(html.entities.html5.get(f"{name};") or _refuse_entity(name))


def _refuse_entity(name: str, *_declaration: object) -> str:
    raise Invalid(_("The sidecar uses the XML entity “%(name)s”. Write its text in its place.") % {"name": name[:50]})


def root_of(data: bytes) -> Element:
    """Dublin Core's tags start with `dc:` or `dcterms:`, whatever prefix the file gives them."""
    declared = _DECLARED.search(data, 0, 300)
    markup = _ILLEGAL.sub("", encodings.decode(data, declared[1].decode() if declared else ""))
    markup = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), markup).replace("\v", " ").replace("\f", " ")
    if not markup.strip():
        raise Invalid(_("The sidecar is empty."))
    builder, parser = _Builder(), expat.ParserCreate()
    parser.buffer_text = parser.specified_attributes = True
    parser.UseForeignDTD(True)  # None is loaded, but an unknown entity now goes to a handler.
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.tree.data
    parser.EntityDeclHandler, parser.SkippedEntityHandler = _refuse_entity, builder.named_character
    try:
        parser.Parse(markup, True)
    except expat.ExpatError as error:
        raise Invalid(
            _("The sidecar is not valid XML at line %(line)s: %(cause)s. In text, write & as &amp; and < as &lt;.")
            % {"line": error.lineno, "cause": expat.ErrorString(error.code)}
        ) from None
    return builder.tree.close()


def text_of(element: Element) -> str:
    """Its text, with a line for each child where it has nothing but children; or else the resource that it names."""
    if len(element) and not "".join([element.text or "", *(child.tail or "" for child in element)]).strip():
        return "\n".join(filter(None, map(text_of, element)))
    return "".join(element.itertext()).strip() or element.get("rdf:resource", "").strip()
