"""Cuts folded text into pieces, and pieces into the tokens that engines index.

A piece is a word, or a run of characters in a script without spaces. A word becomes its stem. A run becomes its
overlapping pairs of characters, between its first and its last character alone, so that a phrase can begin or end
anywhere inside it and can continue into the words beside it.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from operator import add

from engines.analysis import stemming
from engines.analysis.folding import HANGUL, UNSPACED, fold

VERSION = 4
"""Raise it with any change to what is indexed. Every index is then rebuilt beside the live one."""

LONGEST_WORD = 64
GAP = "|"
"""A token that no query holds. It keeps a phrase from running from one value into the next."""

LETTER = f"[^\\x00-\\x60\\x7b-\\x7f{UNSPACED}]"
_LETTER_OR_DIGIT = f"[^\\x00-\\x2f\\x3a-\\x60\\x7b-\\x7f{UNSPACED}]"
LINE_END_HYPHEN = f"-(?<={LETTER}-)[ \\t]*[\\r\\n]\\s*(?={LETTER})"
# An ampersand is a word where it stands between spaces, or between two single letters as in R&D.
_AMPERSAND = "&(?:(?<=[ \\r\\n]&)(?=[ \\r\\n])|(?<=[a-z]&)(?<![a-z0-9=][a-z]&)(?=[a-z](?![a-z0-9=])))"
WORD = (
    "[a-z0-9]+(?=[ .,\\n])|"  # Most words are this simple. The rest would find them too, a fifth more slowly.
    f"[a-z](?:\\+\\+|#(?!{_LETTER_OR_DIGIT}))|{_AMPERSAND}"
    f"|{_LETTER_OR_DIGIT}+(?:{LINE_END_HYPHEN}{_LETTER_OR_DIGIT}+)*(?:'s(?!{_LETTER_OR_DIGIT}))?"
)
# White space does not end a run: lines break anywhere in these scripts, and justified or scanned text is full of it.
# Korean breaks its lines anywhere too, but its spaces are meant.
PIECE = re.compile(f"{WORD}|[{UNSPACED}]+(?:(?:(?<![{HANGUL}])\\s+|[ \\t]*[\\r\\n]\\s*)[{UNSPACED}]+)*")

is_run = re.compile(f"[{UNSPACED}]").match
_NOT_SPELLING = re.compile(r"[-\s]+|'s$")


def spelling(piece: str) -> str:
    """A piece as `PIECE` found it, without its line breaks, spaces and possessive."""
    if is_run(piece):
        return "".join(piece.split())
    if piece == "&":
        return "and"
    return (piece if piece.isalnum() else _NOT_SPELLING.sub("", piece))[:LONGEST_WORD]


def pieces(text: str) -> tuple[str, ...]:
    return tuple(map(SPELLINGS.__getitem__, PIECE.findall(fold(text))))


def pairs(run: str) -> list[str]:
    """Return each two neighbouring characters: 東京都 gives 東京 and 京都."""
    return list(map(add, run, run[1:]))


class Memo(dict[str, str]):
    """A cache of what each piece becomes. It is a dict so that `map` runs no Python code for a word seen before."""

    SIZE = 100_000

    def __init__(self, of_word: Callable[[str], str], of_run: Callable[[str], str]) -> None:
        self._of_word, self._of_run = of_word, of_run

    def __missing__(self, piece: str) -> str:
        unspaced = is_run(piece)
        if unspaced and len(piece) > 1:
            return self._of_run(spelling(piece))
        if len(self) >= self.SIZE:
            self.clear()
        result = self._of_run(piece) if unspaced else self._of_word(spelling(piece))
        if len(piece) <= LONGEST_WORD:
            self[piece] = result
        return result


SPELLINGS = Memo(str, str)


class Analyser:
    """Turns pieces into tokens, with the stemmer of one language."""

    def __init__(self, language: str) -> None:
        self.language = language
        self._stem = stemming.stemmer_for(language)
        self.tokens = Memo(self.stem, _run_tokens)

    def stem(self, word: str) -> str:
        return self._stem(word)

    def stream(self, found: Iterable[str]) -> str:
        """The tokens of a document's pieces."""
        return " ".join(map(self.tokens.__getitem__, found))

    def phrase(self, wanted: Sequence[str]) -> tuple[str, ...]:
        """Return the tokens that a document holds side by side wherever it has these pieces in a row."""
        return open_ended(wanted, self.stream(wanted))


def spelt_stream(found: Iterable[str]) -> str:
    """Like `Analyser.stream` but without stemming, for names: Williams is not William."""
    return " ".join(_run_tokens(piece) if is_run(piece) else piece for piece in found)


def open_ended(wanted: Sequence[str], stream: str) -> tuple[str, ...]:
    """Drop the single-character token at each end of a phrase, so that it also matches inside a longer run."""
    tokens = stream.split()
    if len(wanted[0]) > 1 and is_run(wanted[0]):
        del tokens[0]
    if len(wanted[-1]) > 1 and is_run(wanted[-1]):
        del tokens[-1]
    return tuple(tokens)


def _run_tokens(run: str) -> str:
    return run if len(run) == 1 else " ".join([run[0], *pairs(run), run[-1]])


@cache
def analyser_for(language: str) -> Analyser:
    return Analyser(language)
