"""Turns a document into the bibliographic record from which every outgoing format is written."""

import datetime
import re
from dataclasses import dataclass

from apps.common import text
from apps.documents import abstracts, dois, languages
from apps.documents.abstracts import Abstract
from apps.documents.languages import Language
from apps.documents.main_file import likely_role, main_file
from apps.documents.models import Document, File
from apps.documents.people import bylines, names
from apps.documents.people.identities import SUPERVISOR
from apps.publishing import degrees, kinds
from apps.publishing.markup import web_address
from apps.repositories import institutions
from apps.repositories.audiences import FileAccess
from apps.repositories.models import DoiAgency
from apps.repositories.policy import open_files
from apps.repositories.vocabulary import LICENCES

PAGE_DASH = re.compile(r"\s*[-‐–—−－〜～]+\s*")
"""What people type between a first and a last page."""
_LICENCE_ADDRESS = re.compile(r"https?://(creativecommons|rightsstatements)\.org/[\w./-]*[\w/]", re.A)


@dataclass(frozen=True)
class OpenFile:
    name: str
    url: str
    content_type: str
    size: int
    sha256: str
    role: str = ""
    """As it was given, or as the file seems to be. The main file has `main`."""


@dataclass(frozen=True)
class Record:
    id: str
    url: str
    kind: kinds.Kind
    category: str
    title: str
    other_titles: list[str]
    authors: list[names.Name]
    supervisors: list[names.Name]
    date: str
    """The date of publication, or else of the award, as YYYY, YYYY-MM or YYYY-MM-DD. Empty if neither is known."""
    deposited: datetime.date
    modified: datetime.datetime
    subjects: list[str]
    abstract: str
    language: Language
    """The first of `languages`."""
    typed_language: str
    rights: str
    licence_url: str
    links: list[str]
    doi: str
    identifiers: list[str]
    """Those that are not the DOI."""
    publisher: str
    repository_name: str
    degree: str
    department: str
    institution: str
    date_awarded: str
    container: str
    """The journal, proceedings or book that it appeared in."""
    volume: str
    issue: str
    pages: str
    embargo_until: datetime.date | None
    """None once the embargo has ended."""
    files: list[OpenFile]
    """Those that are open to every reader, whoever asks."""
    access: str = ""
    """Of the work itself, apart from any embargo: `open`, `members`, or `closed` if only its record can be read."""
    abstracts: tuple[Abstract, ...] = ()
    languages: tuple[Language, ...] = ()
    degree_names: tuple[str, ...] = ()
    """`degree` and its translations."""
    institution_names: tuple[str, ...] = ()
    institution_id: institutions.InstitutionId | None = None
    dissertation_number: str = ""
    is_jalc_doi: bool = False
    """IRDB is to register its DOI with JaLC."""

    def language_of(self, words: str) -> str:
        """The work's language, unless these words show another, as the English title of a Japanese thesis does."""
        return languages.of_text(words, [each.tag for each in self.languages])

    @property
    def main_file(self) -> OpenFile | None:
        return next((file for file in self.files if file.role == File.Role.MAIN), None)

    @property
    def doi_url(self) -> str:
        return dois.url(self.doi)

    @property
    def is_japanese(self) -> bool:
        return self.language.code == "jpn"

    @property
    def issuer(self) -> str:
        """Whom a citation names as its source. Japanese citations name no repository in a publisher's place."""
        stand_in = "" if self.is_japanese else self.repository_name
        if self.kind.is_thesis or self.kind is kinds.REPORT:
            return self.institution or self.publisher or stand_in
        return self.publisher or ("" if self.container else stand_in)

    @property
    def page_range(self) -> tuple[str, str]:
        first, *others = PAGE_DASH.split(self.pages)
        return first, others[-1] if others else ""


def describe(document: Document, origin: str) -> Record:
    """The record of a document that the caller may view. `origin` makes its addresses absolute."""
    extra = {name.casefold(): [text.line(each) for each in values] for name, values in document.open_extra.items()}

    def first(*fields: str) -> str:
        return next((value for field in fields for value in extra.get(field, ())), "")

    url = origin + document.get_absolute_url()
    identifiers = [value for field in ("doi", "identifier") for value in extra.get(field, ())]
    doi, degree = dois.of(document), degrees.read(document.open_extra)
    written_in = tuple(
        known for each in languages.several(document.language) if (known := languages.identify(each)).tag
    )
    files = open_files(document)
    main = main_file(document, files)
    return Record(
        id=document.pk,
        url=url,
        kind=_kind(document, degree),
        category=document.category,
        title=document.title,
        other_titles=document.other_titles,
        authors=[each.name for each in bylines.of(document)],
        supervisors=_supervisors(document, extra),
        date=document.date or (f"{document.year:04}" if document.year else degree.date),
        deposited=document.created.date(),
        modified=document.modified,
        subjects=list(dict.fromkeys(filter(None, [document.subject, *document.keywords]))),
        abstract=document.description,
        language=written_in[0] if written_in else Language(),
        typed_language=document.language,
        rights=document.rights,
        licence_url=_licence_url(document.rights),
        links=document.links,
        doi=doi,
        identifiers=[each for each in identifiers if not doi or dois.parse(each) != doi],
        publisher=first("publisher"),
        repository_name=document.repository.name,
        degree=next(iter(degree.names), ""),
        department=degree.department,
        institution=next(iter(degree.grantors), ""),
        date_awarded=degree.date,
        container=first("journal", "booktitle", "conference"),
        volume=first("volume"),
        issue=first("issue", "number"),
        pages=first("pages"),
        embargo_until=document.embargo_until if document.under_embargo else None,
        files=[_open_file(file, origin, likely_role(file, main)) for file in files],
        access=_access(document),
        abstracts=tuple(abstracts.of(document)),
        languages=written_in,
        degree_names=degree.names,
        institution_names=degree.grantors,
        institution_id=degree.grantor_id or institutions.parse(document.repository.institution_id),
        dissertation_number=degree.number,
        is_jalc_doi=_is_jalc_doi(document, doi),
    )


def kind_of(document: Document) -> kinds.Kind:
    return _kind(document, degrees.read(document.open_extra))


def _kind(document: Document, degree: degrees.Degree) -> kinds.Kind:
    in_journal = any(name.casefold() == "journal" for name in document.open_extra)
    return kinds.identify(document.category, " / ".join(degree.names)[:200], in_journal, degree.level, degree.types)


def _is_jalc_doi(document: Document, doi: str) -> bool:
    """One that it came with counts if it has the repository's prefix, so that JaLC learns of a move to this site."""
    if document.doi:
        return document.doi_agency == DoiAgency.JALC
    return document.repository.doi == DoiAgency.JALC and doi.startswith(f"{document.repository.doi_prefix}/")


def _supervisors(document: Document, extra: dict[str, list[str]]) -> list[names.Name]:
    if SUPERVISOR in document.open_extra:
        return [each.name for each in bylines.of(document, SUPERVISOR)]
    return [names.parse(name) for name in extra.get(SUPERVISOR, ())]  # An import may have called it “Supervisor”.


def _access(document: Document) -> str:
    """The widest audience that the main file has, or will have after the embargo."""
    for access in (FileAccess.OPEN, FileAccess.MEMBERS):
        if main_file(document, [file for file in document.current_files if file.access == access]):
            return access.value
    return FileAccess.CLOSED.value


def _open_file(file: File, origin: str, role: str) -> OpenFile:
    return OpenFile(file.name, origin + file.get_absolute_url(), media_type(file), file.size, file.sha256, role)


def media_type(file: File) -> str:
    return file.content_type.partition(";")[0]


def _licence_url(rights: str) -> str:
    if url := LICENCES.get(rights) or web_address(rights):
        return url
    found = _LICENCE_ADDRESS.search(rights)
    return found[0] if found else ""
