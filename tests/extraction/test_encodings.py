"""Text is decoded rightly even when it is short and says nothing of its encoding. The samples are model-written."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.extraction.encodings import decode

JAPANESE = [
    "修士論文",
    "東京大学",
    "タイトル,著者\n研究,山田",
    "これはテストです。",
    "title,author\nThesis,山田太郎",
    "免責事項",
]
SAMPLES = {
    "cp932": [*JAPANESE, "猫", "title,author\nThesis,髙橋", "①ﾃｽﾄ用ﾃﾞｰﾀ"],
    "euc_jp": JAPANESE,
    "iso2022_jp": JAPANESE[:1],
    "utf-8-sig": ["plain", "猫"],
    "utf-16": ["plain", "猫"],
    "utf-32": ["猫"],
    "utf-16-le": ["title,year\r\n", "修士論文の研究", "Привет мир", "第一章\u3000序論\n"],
    "utf-16-be": ["title,year\r\n", "これはテストです", "한국어 논문"],
    "cp1252": [
        *("café", "Müller", "Größe", "It’s “quoted” – fine", "It’s", "très chaud cette année", "naïve résumé £5"),
        *("title,author\nA study,José García", "Blåbærsyltetøy på brød", "São João não é", "École Élémentaire", "5 €"),
    ],
    "cp1250": ["Příliš žluťoučký kůň", "Łódź jest miastem w środkowej Polsce", "árvíztűrő tükörfúrógép"],
    "cp1251": ["Привет мир", "Диссертация по истории"],
    "cp1253": ["Καλημέρα κόσμε"],
    "cp1254": ["Türkçe öğrenci çalışması"],
    "cp1255": ["שלום עולם"],
    "cp1256": ["تحسين الإنتاجية"],
    "cp1257": ["Lietuvių kalbos žodynas"],
    "cp874": ["ภาษาไทยเป็นภาษา"],
    "gbk": ["这是一篇博士论文", "北京大学图书馆"],
    "big5": ["國立臺灣大學博士論文"],
    "cp949": ["한국어 논문입니다", "서울대학교"],
}


@pytest.mark.parametrize(("codec", "text"), [(codec, text) for codec, texts in SAMPLES.items() for text in texts])
def test_an_undeclared_encoding_is_found(codec, text):
    assert decode(text.encode(codec)) == text


def test_the_only_accent_may_come_late():
    text = "plain words\n" * 50_000 + "Die schöne Größe"
    assert decode(text.encode("cp1252")) == text


def test_a_stray_windows_byte_in_utf8_is_read_as_its_letter():
    assert decode("crème brûlée, ".encode() + b"No\xebl") == "crème brûlée, Noël"


def test_a_declaration_settles_what_the_bytes_cannot():
    assert decode("č".encode("cp1250"), "windows-1250") == "č"
    assert decode("“è”".encode("cp1252"), "ISO-8859-1") == "“è”"


@pytest.mark.parametrize("declared", ["utf-8", "utf-16", "us-ascii", "no such thing", "hex", "euc-jp", "\0"])
def test_a_wrong_declaration_is_overruled(declared):
    assert decode("修士論文の研究".encode("cp932"), declared) == "修士論文の研究"
    assert decode("修士論文の研究".encode(), declared) == "修士論文の研究"


@pytest.mark.parametrize("codec", ["utf-8", "cp932", "euc_jp"])
def test_a_character_cut_off_at_the_end_costs_only_itself(codec):
    assert decode("これは修士論文です".encode(codec)[:-1]) == "これは修士論文で\ufffd"


@given(st.binary(max_size=40), st.sampled_from(["", "shift_jis", "utf-16", "idna"]))
def test_any_bytes_decode_to_text_that_can_be_stored(data, declared):
    assert decode(data, declared).encode().decode() == decode(data, declared)
