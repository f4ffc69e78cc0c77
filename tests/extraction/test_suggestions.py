"""Only good titles and authors are suggested."""

import pytest

from apps.extraction import service
from apps.extraction.results import Suggestion
from tests.extraction.samples import docx, epub, latin, odt, pdf, run

TITLE, AUTHORS = "Tides of the north", ("First Writer", "Second Writer")
LISTED = "; ".join(AUTHORS)
FILES = {
    "a.pdf": pdf("", title=TITLE, author=", ".join(AUTHORS)),
    "a.docx": docx("", title=TITLE, author=LISTED),
    "a.odt": odt("", f"<dc:title>{TITLE}</dc:title><meta:initial-creator>{LISTED}</meta:initial-creator>"),
    "a.epub": epub("", metadata=f"<dc:title>{TITLE}</dc:title><dc:creator>{LISTED}</dc:creator>"),
    "a.html": f'<title>A site</title><meta name="DC.Title" content="{TITLE}"><meta name="author" content="{LISTED}">',
    "a.md": f"---\nauthor: {LISTED}\n---\n# Tides of the *north*\n",
    "a.tex": r"\title{Tides of\\the north}\author{First Writer\thanks{Funded} \and Second Writer\\Institute}",
    "a.rtf": rf"{{\rtf1{{\info{{\title {TITLE}}}{{\author {LISTED}}}}}}}",
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_suggests_its_title_and_authors(name, save):
    assert service.describe(*save(name, FILES[name])) == Suggestion(TITLE, AUTHORS)


@pytest.mark.parametrize(
    ("title", "author"),
    [
        ("Microsoft Word - final.doc", "Admin"),
        ("untitled", "Microsoft Office User"),
        ("thesis_v3", "user01"),
        ("main.dvi", "anonymous"),
        ("PowerPoint プレゼンテーション", "Windows ユーザー"),
        ("Document 1", "someone@example.org"),
        ("20140305", " "),
    ],
)
def test_what_programs_fill_in_is_not_suggested(title, author, save):
    assert service.describe(*save("a.pdf", pdf(latin("Ordinary text"), title=title, author=author))) == Suggestion()


def test_a_family_name_before_a_comma_is_one_person(save):
    assert service.describe(*save("a.pdf", pdf("", author="Writer, First"))).authors == ("Writer, First",)


def test_the_largest_text_of_a_first_page_stands_in_for_a_poor_title(save):
    cover = (
        latin("Master's Thesis", size=30) + latin("Tides of", "the north", size=20, top=600) + latin("2014", top=300)
    )
    assert service.describe(*save("a.pdf", pdf(cover, title="untitled"))).title == TITLE


def test_a_word_files_title_paragraph_wins_over_what_its_template_left(save):
    file = docx(f'<w:pPr><w:pStyle w:val="Title"/></w:pPr>{run("Tides of ")}{run("the north")}', title="An older paper")
    assert service.describe(*save("a.docx", file)).title == TITLE


@pytest.mark.parametrize("content", [b"", b"%PDF-1.4 damaged", b"plain words"])
def test_a_file_with_nothing_to_say_suggests_nothing(content, save):
    assert service.describe(*save("a.pdf", content)) == Suggestion()
