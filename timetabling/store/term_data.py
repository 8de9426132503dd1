"""A term in memory: the solver's Problem, and the names beside it. It is kept until its revision changes."""

import threading
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from cachetools import LRUCache
from django.utils.translation import gettext as _

from solver.problem import Owner, Problem
from solver.splits import members_of
from timetabling.common.course_details import CourseDetails
from timetabling.common.errors import Refused
from timetabling.common.notation import Span
from timetabling.common.patterns import half_hours
from timetabling.common.swaps import effective_swaps
from timetabling.models import Term
from timetabling.store.database import consistent_reads
from timetabling.store.enrolled_sizes import with_enrolled_sizes
from timetabling.store.fingerprint import fingerprint
from timetabling.store.problem import build_problem
from timetabling.store.revision import read_revision
from timetabling.store.rows import term_rows
from timetabling.store.sheets import SHEETS
from timetabling.store.waiting import Waiting, without_waiting

TERMS_KEPT = 4


class StoredName(NamedTuple):
    pk: int
    name: str  # may be empty


@dataclass(frozen=True)
class TermData:
    """A term as it stood at one moment."""

    term: Term
    problem: Problem
    days: tuple[str, ...]
    periods: tuple[Span, ...]  # half hours, if it lists none
    holidays: tuple[tuple[date, date, str], ...]  # from, to, name
    records: dict[Owner, StoredName]  # each room, teacher, curriculum and course
    rule_ids: tuple[int, ...]  # in the order of problem.rules
    time_ids: tuple[int, ...]  # in the order of problem.times
    minutes: dict[str, int]  # of the courses that have any
    details: dict[str, CourseDetails]  # likewise
    fingerprint: str  # changes with all that a timetable depends on, but not with names or row ids
    shared_labels: frozenset[tuple[str, str]] = frozenset()  # each kind and label that several records have
    swaps: tuple[tuple[date, date], ...] = ()  # a date, and the one whose meetings it has
    waiting: tuple[Waiting, ...] = ()  # the enrolments that `problem` leaves out

    def has(self, owner: Owner) -> bool:
        """One of its records, of its courses' sessions or of their tags, or a building."""
        if owner.kind == "building":
            return bool(self.problem.owners(*owner))
        return owner in self.records or (owner.kind in ("course", "tag") and bool(self.problem.sessions_of(owner)))

    def curricula_of(self, course: str) -> list[str]:
        """Those that it is given to, or a course that meets with it."""
        curricula: list[str] = []
        for code in (course, *self.problem.guests_of(course)):
            curricula += self.problem.course[code].curricula
        return list(dict.fromkeys(curricula))

    def label(self, kind: str, code: str) -> str:
        if kind == "curriculum" and len(members := members_of(code)) > 1:
            return _(" with ").join(self.label(kind, member) for member in members)
        record = self.records.get(Owner(kind, code))
        return (record and record.name) or code

    def distinct_label(self, kind: str, code: str) -> str:
        """With the code, if another record of the kind has the same name."""
        label = self.label(kind, code)
        if label != code and (kind, label) in self.shared_labels:
            return f"{label} ({code})"
        return label


_kept: LRUCache[tuple[str, str], TermData] = LRUCache(TERMS_KEPT)  # by revision: the editor asks on every click
_keeping = threading.Lock()


def load_term(term: Term, *, afresh: bool = False) -> TermData:
    """The term on its own; what other terms and bookings hold is not in `problem.taken` yet.

    `afresh` reads it even if the revision is the same, and so sees what was written straight to the database.
    """
    with consistent_reads():
        revision = read_revision(pk=term.pk)
        stored = Term.objects.filter(pk=term.pk).first()
        if revision is None or stored is None:
            raise Refused(_("The term %(code)s has been deleted.") % {"code": term.code})
        key = revision.data, revision.students
        with _keeping:
            kept = _kept.get(key)
        if kept and not afresh:
            return replace(kept, term=stored)
        data = _read(stored)
        # Inside a caller's transaction, PostgreSQL shows each query what others have committed meanwhile.
        afterwards = read_revision(pk=term.pk)
        if afterwards and (afterwards.data, afterwards.students) == key:
            with _keeping:
                _kept[key] = data
        return data


def _read(term: Term) -> TermData:
    rows = term_rows(term)
    days = tuple(term.day_list)
    periods = tuple(Span(row["start"], row["end"], row["break_after"]) for row in rows["periods"])
    if not periods:
        periods = half_hours(rows["patterns"], (row["sessions"] for row in rows["courses"]))
    records: dict[Owner, StoredName] = {}
    for name, sheet in SHEETS.items():
        if sheet.kind and not sheet.personal:
            for row in rows[name]:
                records[Owner(sheet.kind, row["code"])] = StoredName(row["pk"], row["name"])
    details, minutes = {}, {}
    for row in rows["courses"]:
        own = CourseDetails._make(row[field] for field in CourseDetails._fields)
        if any(own):
            details[row["code"]] = own
        if row["minutes"]:
            minutes[row["code"]] = row["minutes"]
    swaps = [(row["date"], row["follows"]) for row in rows["swaps"]]
    labels = Counter((owner.kind, record.name or owner.code) for owner, record in records.items())
    problem, waiting = without_waiting(term, build_problem(rows, days, periods))
    return TermData(
        term=term,
        problem=with_enrolled_sizes(problem),
        waiting=waiting,
        days=days,
        periods=periods,
        holidays=tuple((row["starts_on"], row["ends_on"], row["name"]) for row in rows["holidays"]),
        records=records,
        shared_labels=frozenset(label for label, count in labels.items() if count > 1),
        rule_ids=tuple(row["pk"] for row in rows["rules"]),
        time_ids=tuple(row["pk"] for row in rows["times"]),
        minutes=minutes,
        details=details,
        fingerprint=fingerprint(rows),
        swaps=effective_swaps(swaps, term.starts_on, term.ends_on, days),
    )
