"""The Harvard citation is written directly, and must be what the CSL style gives."""

import random
from dataclasses import replace

import pytest

from apps.documents import languages
from apps.documents.people import names
from apps.publishing import kinds, records
from apps.publishing.citations import formatted, harvard

KINDS = [each for each in vars(kinds).values() if isinstance(each, kinds.Kind)]
NAMES = [
    *("Orla Lindqvist", "Okafor, Chidi Emeka", "Kim, Min-jun", "Jean-Luc P. Moreau", "J.R. Tanaka", "Émile Zola"),
    *("Beethoven, Ludwig van", "King, Martin Luther, Jr.", "Plato", "{Reef Survey Group}", "山田 太郎", "佐藤花子"),
    "hooks, bell",
]
CHOICES = {
    "title": ["Coral reefs", "Who counts?", "Reefs of the U.S.", "CH<sub>4</sub> in $\\alpha$ soils", "珊瑚礁の研究"],
    "date": ["", "2021", "2019-03", "2020-11-05"],
    "language": [languages.identify("en"), languages.identify("ja")],
    "doi": ["", "10.1234/abcd"],
    "publisher": ["", "Harbour Press", "Reef Books Ltd."],
    "institution": ["", "University of the Coast"],
    "container": ["", "Journal of Reefs"],
    "volume": ["", "12"],
    "issue": ["", "3"],
    "pages": ["", "7", "101-118", "1-5, 9-12", "1, 5, 9"],
}


def test_it_is_what_citeproc_makes_of_the_style(cast):
    plain, chance = records.describe(cast.add(title="A"), "https://example.org"), random.Random(1)
    for _ in range(300):
        record = replace(
            plain,
            kind=chance.choice(KINDS),
            authors=[names.parse(name) for name in chance.sample(NAMES, chance.randrange(6))],
            **{field: chance.choice(values) for field, values in CHOICES.items()},
        )
        assert harvard.citation(record) == formatted.by_citeproc(record, formatted.HARVARD)


@pytest.mark.parametrize(
    ("typed", "cited"),
    [
        ("1-5,9", ", pp. 1–5, 9"),
        ("12--19", ", pp. 12–19"),
        ("12〜19", ", pp. 12–19"),
        ("iv — xii", ", pp. iv–xii"),
        ("3-1-3-9", ", pp. 3-1-3-9"),
        ("12-", ", p. 12"),
        ("-", ""),
    ],
)
def test_pages_are_cited_however_they_were_typed(cast, typed, cited):
    document = cast.add(title="A", category="Paper", extra={"journal": ["Reefs"], "volume": ["4"], "pages": [typed]})
    assert harvard.citation(records.describe(document, ""), with_address=False).endswith(f"Reefs, 4{cited}.")
