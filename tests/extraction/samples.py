"""Builds small files of each kind that the shared corpus lacks. All their text is model-written."""

import io
import zipfile

from PIL import Image, ImageDraw, ImageFont

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
OOXML = " ".join(
    f'xmlns:{prefix}="http://schemas.openxmlformats.org/{name}/2006/main"'
    for prefix, name in {"w": "wordprocessingml", "p": "presentationml", "a": "drawingml"}.items()
)
ODF = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "text", "table", "meta")
)
DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content, zipfile.ZIP_STORED if name == "mimetype" else zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def relations(**targets):
    rows = "".join(
        f'<Relationship Id="{kind}" Type="{RELATIONS}/{kind}" Target="{target}"/>' for kind, target in targets.items()
    )
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{rows}</Relationships>'


def ooxml(main, kind, parts, title="", author=""):
    types = (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/{main}" ContentType="application/vnd.openxmlformats-officedocument.{kind}.main+xml"/>'
        "</Types>"
    )
    core = f"<coreProperties {DC}><dc:title>{title}</dc:title><dc:creator>{author}</dc:creator></coreProperties>"
    package = {"[Content_Types].xml": types, "_rels/.rels": relations(officeDocument=main), "docProps/core.xml": core}
    return zipped(package | parts)


def run(text):
    return f'<w:r><w:t xml:space="preserve">{text}</w:t></w:r>'


def docx(paragraph, parts=(), **properties):
    body = f"<w:document {OOXML}><w:body><w:p>{paragraph}</w:p></w:body></w:document>"
    return ooxml(
        "word/document.xml", "wordprocessingml.document", {"word/document.xml": body, **dict(parts)}, **properties
    )


def pptx(slide, notes):
    def shapes(root, text):
        return (
            f'<p:{root} {OOXML}><p:cSld><p:spTree><p:sp><p:nvSpPr><p:cNvPr id="2" name="Text"/><p:cNvSpPr/>'
            '<p:nvPr><p:ph type="body" idx="1"/></p:nvPr></p:nvSpPr><p:spPr/>'
            f"<p:txBody><a:bodyPr/><a:p><a:r><a:t>{text}</a:t></a:r></a:p></p:txBody></p:sp></p:spTree></p:cSld></p:{root}>"
        )

    parts = {
        "ppt/presentation.xml": f'<p:presentation {OOXML} xmlns:r="{RELATIONS}">'
        '<p:sldIdLst><p:sldId id="256" r:id="slide"/></p:sldIdLst></p:presentation>',
        "ppt/_rels/presentation.xml.rels": relations(slide="slides/slide1.xml"),
        "ppt/slides/slide1.xml": shapes("sld", slide),
        "ppt/slides/_rels/slide1.xml.rels": relations(notesSlide="../notesSlides/notesSlide1.xml"),
        "ppt/notesSlides/notesSlide1.xml": shapes("notes", notes),
    }
    return ooxml("ppt/presentation.xml", "presentationml.presentation", parts)


def odt(body, meta="", prologue="", **parts):
    content = f"{prologue}<office:document-content {ODF}><office:body>{body}</office:body></office:document-content>"
    properties = f"<office:document-meta {ODF} {DC}><office:meta>{meta}</office:meta></office:document-meta>"
    return zipped(
        {"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": content, "meta.xml": properties} | parts
    )


def epub(*chapters, metadata="", **parts):
    names = [f"part {len(chapters) - number}.xhtml" for number in range(len(chapters))]
    items = "".join(
        f'<item id="c{number}" href="{name.replace(" ", "%20")}" media-type="application/xhtml+xml"/>'
        for number, name in enumerate(names)
    )
    spine = "".join(f'<itemref idref="c{number}"/>' for number in range(len(chapters)))
    package = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": '<container><rootfiles><rootfile full-path="book/a.opf"/></rootfiles></container>',
        "book/a.opf": f'<package xmlns="http://www.idpf.org/2007/opf" {DC}><metadata>{metadata}</metadata>'
        f"<manifest>{items}</manifest><spine>{spine}</spine></package>",
    }
    pages = {
        f"book/{name}": f"<html><head><title/></head><body>{chapter}</body></html>"
        for name, chapter in zip(names, chapters, strict=True)
    }
    return zipped(package | pages | parts)


def scan(*lines):
    image = Image.new("L", (1400, 500), "white")
    ImageDraw.Draw(image).multiline_text((60, 60), "\n".join(lines), font=ImageFont.load_default(48), spacing=30)
    return image


def saved(kind, first, *rest, **options):
    buffer = io.BytesIO()
    first.save(buffer, kind, **({"save_all": True, "append_images": rest} if rest else {}), **options)
    return buffer.getvalue()


def latin(*lines, size=11, top=760, left=72, font="Latin"):
    """PDF operators that set lines in Helvetica, from the top down."""
    shown = " ".join(f"<{line.encode('cp1252').hex()}> Tj T*" for line in lines)
    return f"BT /{font} {size} Tf {size * 1.3} TL {left} {top} Td {shown} ET\n"


def japanese(text, left, top, size=12, font="Across"):
    """PDF operators that set text in a Japanese font that is not embedded: `Across`, or `Down` for vertical writing."""
    return f"BT /{font} {size} Tf {left} {top} Td <{text.encode('utf-16-be').hex()}> Tj ET\n"


def picture(image):
    """PDF operators that draw a grey image across the page."""
    width, height = image.size
    return (
        f"q 500 0 0 {500 * height // width} 50 60 cm BI /W {width} /H {height} /CS /G /BPC 8 /F /AHx ID "
        f"{image.tobytes().hex()}> EI Q\n"
    )


def pdf(*pages, title="", author="", garble=lambda code: 0xE000 + code):
    """A PDF with one page per string of operators. Its font `Garbled` looks right but maps to wrong characters."""

    def stream(content):
        return f"<< /Length {len(content)} >>\nstream\n{content}\nendstream"

    def mincho(encoding):
        return (
            f"<< /Type /Font /Subtype /Type0 /BaseFont /Ryumin-Light /Encoding /{encoding} /DescendantFonts [<< "
            "/Type /Font /Subtype /CIDFontType0 /BaseFont /Ryumin-Light /DW 1000 "
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (Japan1) /Supplement 2 >> /FontDescriptor << "
            "/FontName /Ryumin-Light /Flags 6 /FontBBox [0 -120 1000 880] /Ascent 880 /Descent -120 >> >>] >>"
        )

    helvetica = "/Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding"
    wrong = " ".join(f"<{code:02x}> <{garble(code):04x}>" for code in range(33, 127))
    kids = " ".join(f"{9 + 2 * number} 0 R" for number in range(len(pages)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Count {len(pages)} /Kids [{kids}] /MediaBox [0 0 595 842] "
        "/Resources << /Font << /Latin 4 0 R /Garbled 5 0 R /Across 7 0 R /Down 8 0 R >> >> >>",
        f"<< /Title <feff{title.encode('utf-16-be').hex()}> /Author <feff{author.encode('utf-16-be').hex()}> >>",
        f"<< {helvetica} >>",
        f"<< {helvetica} /ToUnicode 6 0 R >>",
        stream(f"begincmap 1 begincodespacerange <00> <ff> endcodespacerange 94 beginbfchar {wrong} endbfchar endcmap"),
        mincho("UniJIS-UCS2-H"),
        mincho("UniJIS-UCS2-V"),
    ]
    for page in pages:
        objects += [f"<< /Type /Page /Parent 2 0 R /Contents {len(objects) + 2} 0 R >>", stream(page)]
    body, table = "%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    trailer = f"trailer\n<< /Size {len(objects) + 1} /Root 1 0 R /Info 3 0 R >>\nstartxref\n{len(body)}\n%%EOF\n"
    return (body + table + trailer).encode()
