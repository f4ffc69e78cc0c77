import re
from urllib.parse import urldefrag, urljoin

from django.conf import settings

from apps.ingest.mapping import headers
from tests.support import ROOT
from tests.web.pages import parsed

ADDRESSES = [
    f"/manual/{path.relative_to(settings.MANUAL_DIR).as_posix()}" for path in settings.MANUAL_DIR.rglob("*.md")
]


def test_every_link_and_picture_of_the_manual_leads_somewhere(client, db):
    pages = {address: parsed(client.get(address)) for address in ADDRESSES}
    links = {
        urldefrag(urljoin(address, link))
        for address, page in pages.items()
        for link in page.xpath("//article//a/@href | //article//img/@src")
    }
    inside = [(path, anchor) for path, anchor in links if path.startswith("/")]
    assert len(inside) > 20
    assert [path for path, _anchor in inside if path not in pages and client.get(path).status_code != 200] == []
    assert [
        (path, anchor) for path, anchor in inside if anchor and not pages[path].xpath("//*[@id=$id]", id=anchor)
    ] == []


def test_it_serves_nothing_but_the_manual(client, db):
    assert [client.get(f"/manual/{name}").status_code for name in ("../README.md", "%2e%2e/manage.py")] == [404, 404]


def test_a_form_links_to_its_page(cast):
    assert 'href="/manual/depositing.md"' in cast.client("owner").get("/r/open/add/").text


def test_the_contents_list_every_page_and_a_page_leads_back_to_them(client, db):
    assert sorted(parsed(client.get("/manual/")).xpath("//article//a/@href")) == sorted(ADDRESSES)
    links = parsed(client.get("/manual/details/importing.md")).xpath("//main//a/@href")
    assert {"/manual/", "../importing.md"} <= set(links)


def test_every_section_that_a_template_links_to_exists(client, db):
    templates = " ".join(path.read_text("utf-8") for path in (ROOT / "templates").rglob("*.html"))
    linked = re.findall(r'page="(\S+\.md)"\s+section="(\S+)"', templates)
    linked += re.findall(r"url 'manual' '(\S+)' %}#([\w-]+)", templates)
    assert len(linked) > 10
    for page, section in linked:
        assert parsed(client.get(f"/manual/{page}")).xpath("//*[@id=$id]", id=section), (page, section)


def test_every_column_header_that_the_manual_suggests_is_understood(client, db):
    cells = parsed(client.get("/manual/importing.md")).xpath("//table[.//th='Head the column']//td[2]/text()")
    suggested = [header for cell in cells for header in re.split(", |; | and ", cell)]
    fields = {header: headers.field_in_list(headers.field_of(header)) for header in suggested}
    of_theses = (
        "supervisor",
        "degree",
        "level",
        "department",
        "institution",
        "date_awarded",
        "dissertation_number",
        "doi",
    )
    assert len(fields) > 50
    assert {field for field in fields.values() if field.startswith(headers.EXTRA)} == {
        headers.EXTRA + name for name in of_theses
    }
