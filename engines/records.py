"""Turns a document into the record that every engine indexes."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import chain

from engines import tags
from engines.analysis import japanese, loanwords
from engines.analysis.line_breaks import Stretch, stretches
from engines.analysis.respellings import may_be_respelt, respellings
from engines.analysis.sort_keys import sort_key
from engines.analysis.tokens import GAP, SPELLINGS, Analyser, analyser_for, is_run, pieces, spelling, spelt_stream
from engines.contract import Record
from engines.schema import LAYERS, Keyword, Layer, Number, Text, facet_field
from engines.snippets.page_map import PageMap
from engines.visibility import Audience

AUTHOR, TITLE = "author", "title"
LEMMA = "~"
"""Starts a dictionary form in the WORDS fields."""
LOANWORD = "^"
"""Starts the outline of a word in katakana."""
LONGEST_KEYWORD = 1000
_EPOCH = datetime.fromtimestamp(0, UTC)
_ID_BITS = 32
_NO_YEAR = 100_000
_NO_DATE = _NO_YEAR * 10_000


@dataclass(frozen=True, slots=True)
class Restricted:
    """Metadata for a narrower audience than the document's, such as the name of a closed file."""

    fields: Mapping[str, Sequence[str]] = field(default_factory=dict)
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """That audience can filter on these. They are never counted."""


@dataclass(frozen=True, slots=True)
class Source:
    """A document as search sees it."""

    id: int
    sequence: int = 1
    owner: int | None = None
    public: bool = True
    closed: bool = False
    """True if all its files are for its editors only, whatever `file_audiences` says."""
    titles: Sequence[str] = ()
    authors: Sequence[str] = ()
    category: str = ""
    year: int | None = None
    added: datetime = _EPOCH
    collections: Sequence[str] = ()
    """A key for its collection and for each one above that."""
    fields: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The rest of its metadata, by the name that a reader types before the colon."""
    files: Sequence[Sequence[str]] = ()
    """The text of each page of each file."""
    edition: str = ""
    """Changes whenever the set of files does."""
    date: str = ""
    """YYYY, YYYY-MM or YYYY-MM-DD. Without it, the year stands in."""
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Exact values to filter on and to count, by any name but those of `FACETS`."""
    file_audiences: Sequence[Audience] = ()
    """Who may read each of `files`. If none are given, everyone may."""
    restricted: Mapping[Audience, Restricted] = field(default_factory=dict)
    """Metadata that only members, or only editors, may know."""
    editions: Mapping[Audience, str] = field(default_factory=dict)
    """Like `edition`, for the files that everyone and that members may read."""
    people: Sequence[str] | None = None
    """The values of the facet of authors, where they are not `authors` themselves."""
    language: str = ""
    """The document's own, which decides how its title files."""

    def files_for(self, audience: Audience) -> tuple[int, ...]:
        """The places in `files` of those that this audience may read."""
        if self.closed and audience is not Audience.EDITORS:
            return ()
        needed = self.file_audiences or [Audience.EVERYONE] * len(self.files)
        return tuple(place for place, each in enumerate(needed) if each <= audience)

    @property
    def audiences(self) -> list[Audience]:
        """Those that need a layer: everyone, and each audience that may read more than the one before it."""
        own = {Audience.EVERYONE, *self.file_audiences, *self.restricted}
        return sorted(own | {Audience.EDITORS} if self.closed else own)


@dataclass(frozen=True, slots=True)
class Analysed:
    record: Record
    page_map: PageMap
    """Of all its files."""
    partial_maps: Mapping[tuple[int, ...], PageMap] = field(default_factory=dict)
    """For audiences that may read only some of the files, by the places of those files."""


def analyse(source: Source, language: str) -> Analysed:
    analyser = analyser_for(language)
    metadata: dict[str, list[tuple[str, ...]]] = {}
    _add(metadata, {TITLE: source.titles, AUTHOR: source.authors, "category": [source.category]})
    _add(metadata, source.fields)
    texts = {Text.TITLE: _apart(map(analyser.stream, metadata[TITLE]))}
    bodies: dict[tuple[int, ...], list[Stretch]] = {}
    for audience in source.audiences:
        if audience in source.restricted:
            _add(metadata, source.restricted[audience].fields)
        places = source.files_for(audience)
        if places not in bodies:
            bodies[places] = stretches([source.files[place] for place in places])
        texts |= _layer(LAYERS[audience], analyser, metadata, bodies[places])
    record = Record(source.id, source.sequence, texts, _keywords(source), _numbers(source), _title_order(source))
    whole = PageMap.of(bodies.pop(source.files_for(Audience.EDITORS)), analyser)
    return Analysed(record, whole, {places: PageMap.of(body, analyser) for places, body in bodies.items() if body})


def stem_token(name: str, token: str) -> str:
    """A token of the FIELDED field that has its place in a phrase."""
    return f"{name[:50]}:{token}"


def word_token(name: str, word: str) -> str:
    """A token of the FIELDED field that is a word spelt out, or a single character."""
    return f"{name[:50]}={word}"


def field_name(label: str) -> str:
    """What a reader types before the colon for a field of this name."""
    return "_".join(pieces(label))


def _add(metadata: dict[str, list[tuple[str, ...]]], fields: Mapping[str, Sequence[str]]) -> None:
    for name, values in fields.items():
        spellings = list(values)
        if may_be_respelt("\n".join(values)):
            spellings += [each.text for value in values for each in respellings(value)]
        metadata.setdefault(name, []).extend(filter(None, map(pieces, spellings)))


def _layer(
    layer: Layer, analyser: Analyser, metadata: Mapping[str, list[tuple[str, ...]]], body: Sequence[Stretch]
) -> dict[Text, str]:
    values = list(chain.from_iterable(metadata.values()))
    text, words = _apart(map(analyser.stream, values)), _words(chain.from_iterable(values))
    if body:
        streams = ((f"{GAP} " if stretch.opens else "") + analyser.stream(stretch.pieces) for stretch in body)
        text = " ".join([text, *streams])
        words = f"{words} {_words(chain.from_iterable(stretch.pieces for stretch in body))}"
    fielded = " ".join(_fielded(analyser, name, found) for name, found in metadata.items() if found)
    return {layer.text: text, layer.words: words, layer.fielded: fielded}


def _apart(streams: Iterable[str]) -> str:
    """Join the streams of several values so that no phrase can run from one into the next."""
    return f" {GAP} ".join(streams)


def _words(found: Iterable[str]) -> str:
    """Make the WORDS field: each word once, for prefixes and spelling; each character and lemma, for ranking."""
    every = list(found)
    distinct = dict.fromkeys(every)
    runs = {piece: spelling(piece) for piece in _runs(distinct)}
    if not runs:
        return " ".join(map(SPELLINGS.__getitem__, distinct))
    words = " ".join([SPELLINGS[piece] for piece in distinct if piece not in runs])
    tokens = {piece: f" {LEMMA}".join([" ".join(run), *japanese.lemmas(run)]) for piece, run in runs.items()}
    outlines = loanwords.outlines(" ".join([*runs.values(), *tokens.values()]))
    return " ".join([words, *filter(None, map(tokens.get, every)), *(LOANWORD + each for each in outlines)])


def _fielded(analyser: Analyser, name: str, values: Sequence[Sequence[str]]) -> str:
    every = list(chain.from_iterable(values))
    runs = _runs(every)
    spelt = _spelt_with_runs(every, runs) if runs else dict.fromkeys(every)
    unstemmed = spelt_stream if runs else " ".join
    stream = _apart(map(unstemmed if name == AUTHOR else analyser.stream, values))
    as_stem, as_word = stem_token(name, ""), word_token(name, "")
    return f"{as_stem}{stream.replace(' ', ' ' + as_stem)} {as_word}{f' {as_word}'.join(spelt)}"


def _runs(found: Collection[str]) -> list[str]:
    return [] if "".join(found).isascii() else list(filter(is_run, found))


def _spelt_with_runs(every: Sequence[str], runs: Sequence[str]) -> list[str]:
    """Each word and each character of the runs once, and the outlines of their loanwords."""
    words = dict.fromkeys(chain(every, "".join(runs)))
    spelt = [word for word in words if len(word) == 1 or not is_run(word)]
    katakana = loanwords.KATAKANA.findall(" ".join(runs))
    in_parts = chain.from_iterable(map(japanese.lemmas, dict.fromkeys(katakana)))
    return spelt + [LOANWORD + each for each in loanwords.outlines(" ".join([*katakana, *in_parts]))]


def _keywords(source: Source) -> dict[str, list[str]]:
    marks = [tags.LIVE, tags.document(source.id), *map(tags.collection, source.collections)]
    marks += [tags.whole_title(title) for title in source.titles]
    if source.public:
        marks.append(tags.PUBLIC)
    if Audience.MEMBERS in source.audiences:
        marks.append(tags.MEMBERS)
    if Audience.EDITORS in source.audiences:
        marks.append(tags.CLOSED)
    marks += [tags.edition(source.id, files, audience) for audience, files in source.editions.items()]
    labels = {audience: part.labels for audience, part in source.restricted.items()} | {
        Audience.EVERYONE: source.labels
    }
    for audience, named in labels.items():
        marks += [tags.label(name, value, audience) for name, values in named.items() for value in _exact(values)]
    marks.append(tags.edition(source.id, source.edition))
    if source.owner is not None:
        marks.append(tags.owner(source.owner))
    return {
        Keyword.TAGS: list(dict.fromkeys(marks)),
        Keyword.CATEGORY: [source.category[:LONGEST_KEYWORD]] if source.category else [],
        Keyword.AUTHORS: _exact(source.authors if source.people is None else source.people),
        **{facet_field(name): exact for name, values in source.labels.items() if (exact := _exact(values))},
    }


def _exact(values: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(value[:LONGEST_KEYWORD] for value in values if value))


def _numbers(source: Source) -> dict[Number, int]:
    """Each order ends in the id, so that no two documents tie. Those without a year come last in both directions."""

    def order(value: int) -> int:
        return (value << _ID_BITS) + source.id % (1 << _ID_BITS)

    year = source.year
    date = int(source.date.replace("-", "").ljust(8, "0")) if source.date else year and year * 10_000
    numbers = {
        # Counted from 2038, seconds fit the remaining bits from 1970 to 2106.
        Number.ADDED: order(min(max(int(source.added.timestamp()), 0), 2**32 - 1) - 2**31),
        Number.YEAR_UP: order(_NO_YEAR if year is None else year),
        Number.YEAR_DOWN: order(-_NO_YEAR if year is None else year),
        Number.DATE_UP: order(_NO_DATE if date is None else date),
        Number.DATE_DOWN: order(-_NO_DATE if date is None else date),
    }
    return numbers | {name: value for name, value in ((Number.YEAR, year), (Number.DATE, date)) if value is not None}


def _title_order(source: Source) -> str:
    key = sort_key(source.titles[0] if source.titles else "", source.titles[1:], source.language)
    return f"{key[:200]} !{source.id:012}"
