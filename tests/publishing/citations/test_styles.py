import pytest

from apps.publishing import records
from apps.publishing.citations import bibtex, formatted

THESIS = {"date": "2014", "category": "Thesis", "extra": {"degree": ["MSc"], "institution": ["Tide University"]}}


def record(cast, title="Salt marshes", **fields):
    return records.describe(cast.add(title, public=True, **THESIS | fields), "")


@pytest.mark.parametrize(
    ("style", "start"),
    [
        ("harvard", "Kim, M.-J. and Thorsby, D.W. (2014) "),
        ("apa", "Kim, M.-J., & Thorsby, D. W. (2014). Salt marshes"),
        ("mla", "Kim, Min-Jun, and D.W. Thorsby. Salt Marshes."),
        ("chicago", "Kim, Min-Jun, and D.W. Thorsby. 2014. “Salt Marshes"),
        ("ieee", "M.-J. Kim and D. W. Thorsby, “Salt marshes"),
        ("sist02", "Kim, Min-Jun, Thorsby, D.W. Salt marshes. Tide University, 2014, Master's thesis."),
    ],
)
def test_each_style_cites_a_thesis(cast, style, start):
    cited = record(cast, authors=["Kim, Min-jun", "Thorsby DW"])
    text = formatted.citation(cited, style)
    assert (text[: len(start)], "Tide University" in text) == (start, True), text
    assert cast.api().get(f"/api/v1/repositories/open/documents/{cited.id}/citation").json()["styles"][style]
    assert f'href="?style={style}#cite" rel="nofollow" aria-current' in " ".join(
        cast.client().get(cited.url, {"style": style}).text.split()
    )


@pytest.mark.parametrize("style", formatted.STYLES)
def test_a_japanese_thesis_is_cited_in_japanese_with_no_invented_publisher(cast, style):
    cited = record(
        cast, "干潟の研究", authors=["山田, 太郎", "佐藤 花子"], language="ja", extra={"degree": ["修士（理学）"]}
    )
    text = formatted.citation(cited, style)
    assert all(words in text for words in ("山田 太郎, 佐藤 花子", "干潟の研究", "修士論文")), text
    assert not any(words in text for words in ("Open repository", "Available", "hesis")), text


@pytest.mark.parametrize("style", formatted.STYLES)
def test_any_record_can_be_cited(cast, style):
    for category in ("Thesis", "Paper", "Report", "Other"):
        for authors in ([], ["Lima, Ana (Ana Maria)", "{Ocean Watch}", "Plato"], [f"A{n}, B" for n in range(40)]):
            text = formatted.citation(record(cast, authors=authors, category=category, date="", extra={}), style)
            assert (text.lower().count("salt marshes"), text.count("(") - text.count(")")) == (1, 0), text


@pytest.mark.parametrize(
    ("title", "written"),
    [
        (r"Measuring $\alpha_s$ at 5%", r"Measuring $\alpha_s$ at 5\%"),
        ("From $5 to $10", r"From \$5 to \$10"),
        (r"$\input{x}$", r"\$\textbackslash{}input\{x\}\$"),
    ],
)
def test_simple_maths_stays_maths_in_bibtex(cast, title, written):
    assert f"title = {{{{{written}}}}}" in bibtex.write([record(cast, title)])


@pytest.mark.parametrize("style", formatted.STYLES)
@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_citation_invents_neither_a_preprint_nor_pages(cast, style, language):
    for category, date in (("Paper", "2020"), ("Report", "")):
        document = cast.add("Salt", public=True, authors=["Ana Lima"], category=category, date=date, language=language)
        text = formatted.citation(records.describe(document, "https://example.org"), style)
        assert not any(words in text for words in ("reprint", "査読前", "ページ", " p.")), text


def test_a_family_name_printed_in_capitals_is_cited_as_the_person_has_it(cast):
    record(cast, authors=["Orla Lindqvist"])
    assert formatted.citation(record(cast, authors=["LINDQVIST, Orla"])).startswith("Lindqvist, O. (2014)")


@pytest.mark.parametrize("style", formatted.STYLES)
@pytest.mark.parametrize("name", ["علي, محمد", "शर्मा, राम", "hooks, bell"])
def test_a_given_name_with_no_capital_stays_whole(cast, style, name):
    assert formatted.citation(record(cast, authors=[name]), style).startswith(name)
