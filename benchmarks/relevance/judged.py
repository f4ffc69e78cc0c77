"""A judged collection, and the score of a ranking against it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import log2
from pathlib import Path
from typing import Any, Self

DEPTH = 10


@dataclass(frozen=True)
class Judged:
    name: str
    documents: list[dict[str, Any]]
    queries: dict[str, str]
    """Only those that have a relevant document."""
    grades: dict[str, dict[str, int]]

    @classmethod
    def read(cls, folder: Path) -> Self:
        """The folder holds `docs.jsonl`, `queries.jsonl` and `qrels.tsv` (query, document, grade)."""
        grades: dict[str, dict[str, int]] = {}
        for row in _lines(folder / "qrels.tsv"):
            query, *_, document, grade = row.split("\t")
            if grade.strip().isdigit() and int(grade):
                grades.setdefault(query, {})[document] = int(grade)
        queries = {str(each["id"]): each["text"] for each in map(json.loads, _lines(folder / "queries.jsonl"))}
        documents = list(map(json.loads, _lines(folder / "docs.jsonl")))
        return cls(folder.name, documents, {key: text for key, text in queries.items() if key in grades}, grades)


def ndcg(ranking: Sequence[str], grades: Mapping[str, int]) -> float:
    """As trec_eval's ndcg_cut_10: the gain is the grade."""
    return _gain([grades.get(document, 0) for document in ranking]) / _gain(sorted(grades.values(), reverse=True))


def _gain(grades: Sequence[int]) -> float:
    return sum(grade / log2(rank + 1) for rank, grade in enumerate(grades[:DEPTH], 1))


def _lines(path: Path) -> list[str]:
    return [line for line in path.read_text("utf-8-sig").split("\n") if line.strip()]
