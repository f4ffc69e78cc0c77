"""Builds the query that finds documents similar to a text, and measures how similar each of them is."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from math import hypot, log

from engines.analysis import japanese
from engines.analysis.folding import fold
from engines.analysis.languages import COMMON_WORDS
from engines.analysis.tokens import PIECE, Analyser, Memo, is_run
from engines.query.tree import Bool, Term
from engines.records import LEMMA
from engines.schema import Text

_IN_A_HEADING = 3
_REQUIRED = 6
_SCORED = 20
ACADEMIC_WORDS = """
    abstract acknowledgement advisor also analysis approach author based chapter college committee conclusion contents
    copyright data degree department dissertation doctor example faculty figure first fulfillment graduate however
    institute introduction list master method new one only other page paper partial philosophy present professor
    reference requirement research result school science second section show study submitted supervisor table thank
    thesis three two university use work
    論文 研究 大学 大学院 学位 学部 学科 修士 博士 卒業 専攻 指導 教授 教員 提出 目次 概要 要旨 序論 結論 謝辞 参考 文献
    方法 結果 考察 目的 分析 場合 年度 平成 令和 摘要 国立 本文 必要 以下 使用 利用
"""
"""Words that any two theses share, whatever their subjects."""

Profile = Counter[str]
"""How often a text has each of its telling words. A Japanese word starts with `LEMMA`, as it does in an index."""


def profile(headings: str, body: str, analyser: Analyser) -> Profile:
    counts = Counter(_terms(body, analyser))
    counts.update(_terms(headings, analyser) * _IN_A_HEADING)
    return counts


def likeness(one: Profile, other: Profile) -> float:
    """The cosine of the two profiles, from 0 for no word in common to 1 for the same words as often."""
    shared = sum(one[term] * other[term] for term in one.keys() & other.keys())
    return shared and shared / (hypot(*one.values()) * hypot(*other.values()))


def like(headings: str, body: str, analyser: Analyser) -> Bool | None:
    """Return a query that needs one of the text's most distinctive words, and ranks by more of them."""
    return query_for(profile(headings, body, analyser))


def query_for(counts: Profile) -> Bool | None:
    # The engine is not asked how rare each word is. Longer words are rarer, and a kanji says as much as three letters.
    telling = sorted(counts, key=lambda term: -(1 + log(counts[term])) * min(len(term.encode()), 10))
    terms = [
        Term(Text.WORDS if term.startswith(LEMMA) else Text.TEXT, term, boost=1 + log(counts[term]))
        for term in telling[:_SCORED]
    ]
    return Bool(must=(Bool(should=tuple(terms[:_REQUIRED])),), should=tuple(terms[_REQUIRED:])) if terms else None


def _terms(text: str, analyser: Analyser) -> list[str]:
    return " ".join(map(_telling_terms(analyser).__getitem__, PIECE.findall(fold(text)))).split()


@cache
def _telling_terms(analyser: Analyser) -> Memo:
    """Gives the terms of each piece, parted by spaces. Most short and common words have none."""
    # These are made without the dictionary, which a site that holds no Japanese never loads.
    academic = {LEMMA + word if is_run(word) else analyser.tokens[word] for word in ACADEMIC_WORDS.split()}

    def of_word(word: str) -> str:
        is_telling = len(word) > 2 and word not in COMMON_WORDS and not word.isdigit()
        return analyser.tokens[word] if is_telling and analyser.tokens[word] not in academic else ""

    def of_run(run: str) -> str:
        return " ".join(term for term in _nouns(run) if term not in academic)

    return Memo(of_word, of_run)


def _nouns(run: str) -> Iterator[str]:
    for word in japanese.morphemes(run):
        if word.role is japanese.Role.NOUN and len(word.text) > 1:
            yield f"{LEMMA}{word.lemma}".split()[0] if japanese.has_japanese(word.text) else word.text[:2]
