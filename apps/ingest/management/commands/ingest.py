"""`pressmark ingest SLUG PATH --owner NAME`"""

from argparse import ArgumentParser
from typing import Any

from apps.accounts import actions as accounts
from apps.common import dates, text
from apps.common.commands import SiteCommand
from apps.common.errors import Invalid, PressmarkError
from apps.ingest import column_choices, recovery
from apps.ingest.importer import index_process
from apps.ingest.importer import runner as import_runner
from apps.ingest.items import Options, Remark
from apps.ingest.mapping import column_mapping
from apps.ingest.mapping.fields import Crosswalk
from apps.ingest.report import LABELS, Event, Report, Verb
from apps.ingest.sources import detect
from apps.jobs.catch_up import catch_up
from apps.repositories import actions as repositories
from apps.repositories.policy import Access

_HEADINGS = {Verb.REFUSED: "Refused", Verb.HELD: "Held", Verb.NOTED: "Note"}
_OUTLINED = 3
_OWNER_WITHOUT_ROLE = (
    "Warning: {owner} is not a depositor or admin of {slug}, so only admins can change the documents that they own. "
    "To let them, run: pressmark grant {owner} {slug} uadmin"
)


class Command(SiteCommand):
    help = "Import a file, folder, ZIP, spreadsheet, DSpace export or OAI-PMH source."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("slug", help="the repository")
        parser.add_argument("path", help="a file or folder, or the address of an OAI-PMH endpoint")
        parser.add_argument("--owner", required=True, metavar="NAME", help="the account that will own the documents")
        parser.add_argument("--public", action="store_true", help="make public the items that do not say")
        parser.add_argument("--dry-run", action="store_true", help="show what would happen, and change nothing")
        parser.add_argument("--recover", action="store_true", help="take ids and owners from Pressmark's sidecars")
        parser.add_argument(
            "--allow-missing-files", action="store_true", help="take an item even if a file that it names is missing"
        )
        parser.add_argument("--date-order", choices=dates.ORDERS, default="", help="for dates such as 01/02/2014")
        parser.add_argument(
            "--catalogue", action="store_true", help="fill in a bare file's record from its first pages"
        )
        parser.add_argument("--files", action="store_true", help="in a harvest, fetch each record's open full text")
        parser.add_argument(
            "--host",
            action="append",
            default=[],
            metavar="NAME",
            help="with --files, also fetch from this host; it may be repeated",
        )
        parser.add_argument(
            "--encoding", default="", metavar="NAME", help="of a CSV, such as cp932; else it is detected"
        )
        parser.add_argument(
            "--map",
            action="append",
            default=[],
            metavar="HEADER=FIELD",
            help="read a column as this field, or as private, ignore or auto; it may be repeated, and is remembered",
        )

    def handle(self, *args: Any, slug: str, path: str, owner: str, recover: bool, **given: Any) -> None:
        access = Access.operator(repositories.find(slug), accounts.find(owner))
        options = Options(
            public=given["public"] or None,
            dry_run=given["dry_run"],
            allow_missing_files=given["allow_missing_files"],
            date_order=given["date_order"],
            catalogue=given["catalogue"],
            fetch_files=given["files"],
            hosts=tuple(given["host"]),
            mapping=column_mapping.parse(given["map"]),
            remembered=column_choices.remembered(access),
            encoding=column_mapping.clean_encoding(given["encoding"]),
        )
        self.dry_run, report = options.dry_run, Report(self._say)
        self.outlined = 0
        if not Access.of(access.actor, access.repository).may_add:
            self.stderr.write(_OWNER_WITHOUT_ROLE.format(owner=owner, slug=slug), style_func=str)
        with index_process.second_core(access.repository):
            try:
                if not recover or self._recover(access, path, options, report):
                    self._import(access, path, options, report, recovered=recover)
            except PressmarkError:
                if report.handled:
                    self._finish(access, report)
                raise
            self._finish(access, report)
        left_out = [
            f"Items {verb}: {report.counts[verb]:,}." for verb in (Verb.REFUSED, Verb.HELD) if report.counts[verb]
        ]
        if left_out:
            advice = " --allow-missing-files takes items without the files they name." if report.lacks_files else ""
            raise Invalid(f"{' '.join(left_out)} Mend them, and run this again.{advice}")

    def _import(self, access: Access, path: str, options: Options, report: Report, *, recovered: bool) -> None:
        crosswalk = Crosswalk(access.repository, options, without_own=recovered)
        with (
            detect.named(path, crosswalk) as feed,
            import_runner.started(access, feed, options, report) as run,
            self.progress("Importing") as progress,
        ):
            run.go(progress)
        if report.columns:
            self._after_list(access, options, report)

    def _after_list(self, access: Access, options: Options, report: Report) -> None:
        present = set(map(text.folded, report.columns))
        for header in options.mapping:
            if text.folded(header) not in present:
                report.tell(Verb.NOTED, "--map", f"There is no column “{header}”.")
        if not options.dry_run:
            column_choices.remember(access, options.mapping, report.columns)
            return
        for header, field in report.columns.items():
            if header in report.examples:
                self.stdout.write(text.line(f"Column “{header}”: {field or 'left out'}"))

    def _recover(self, access: Access, path: str, options: Options, report: Report) -> bool:
        """Whether other files are left for an ordinary import."""

        def tell(remark: Remark) -> None:
            report.tell(Verb.REFUSED if remark.refused else Verb.NOTED, remark.where, remark.text)

        with self.progress("Recovering") as progress:
            outcome = recovery.recover(access, path, options, tell, progress)
        report.counts.update({Verb.ADDED: outcome.recovered, Verb.UNCHANGED: outcome.present})
        return outcome.others

    def _say(self, event: Event) -> None:
        line = text.line(f"{event.where}: {event.text}")
        if event.verb in _HEADINGS:
            self.stderr.write(f"{_HEADINGS[event.verb]}: {line}", style_func=str)
        elif self.dry_run:
            self.stdout.write(f"Would be {event.verb}{' (public)' if event.public else ''}: {line}")
            self._outline(event)

    def _outline(self, event: Event) -> None:
        """Every change is shown, and the first of the new records."""
        self.outlined += event.verb == Verb.ADDED
        if event.outline and (event.verb != Verb.ADDED or self.outlined <= _OUTLINED):
            for each in event.outline.lines():
                values = f"“{each.before}” → “{each.after}”" if event.verb == Verb.UPDATED else each.after
                self.stdout.write("    " + text.line(f"{each.field}{' (private)' if each.private else ''}: {values}"))

    def _finish(self, access: Access, report: Report) -> None:
        if not self.dry_run:
            catch_up(access.repository, self.progress)
        verbs = [verb for verb in LABELS if verb != Verb.HELD or report.counts[verb]]
        counts = ", ".join(f"{report.counts[verb]:,} {verb}" for verb in verbs)
        self.stdout.write(f"Dry run, so nothing was changed: {counts}." if self.dry_run else f"{counts}.")
