"""Records a change by reading the rows before and after it, so that bulk writes and cascades cannot get past."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Model, QuerySet
from django.dispatch import Signal

from timetabling.activity.dependents import Dependents
from timetabling.activity.forgetting import forget_deleted_students
from timetabling.activity.host_data import refuse_changes_to_host_data
from timetabling.activity.pins import pins_of
from timetabling.activity.scenario_guard import refuse_real_changes
from timetabling.activity.storing import Heading, store_change_set
from timetabling.activity.tables import MEMBERSHIPS, TABLES, Difference, Key, Rows, Table, table_of
from timetabling.models import Activity, ChangeSet, Course, Institution, RoomSet, Student, Term
from timetabling.models.base import is_personal
from timetabling.store.conditions import keep_past_conditions
from timetabling.store.database import institution_lock
from timetabling.store.revision import renew_revisions, writing
from timetabling.store.watching import before_changing_meetings

# Inside the transaction, with `recorder` and `differences`. What a receiver adds to the records, it tells the recorder.
records_changed = Signal()
deleting_students = Signal()  # just before, with their `ids`


class _Watch(NamedTuple):
    table: Table
    lookup: str
    subject: Model  # the rows are those that `lookup` leads to it from
    subject_id: int | None  # None if it had not been saved yet
    before: Rows

    def read_again(self) -> Rows:
        subject_id = self.subject_id or self.subject.pk
        if subject_id is None:
            return {}
        return self.table.read(**{self.lookup: subject_id})


class Recorder:
    def __init__(self, owner: Term | Institution, heading: Heading) -> None:
        self.owner = owner
        self.heading = heading
        self.dependents = Dependents()
        self.change_set: ChangeSet | None = None  # once it has ended, if anything changed
        self._watches: list[_Watch] = []
        self._noted: list[Difference] = []

    def note_added(self, records: QuerySet[Any]) -> None:
        """Records that have just been made, in a table that is too large to watch for the sake of a few."""
        for key, values in _rows_of(records).items():
            self._noted.append(Difference(key, None, values))

    def note_removed(self, records: QuerySet[Any]) -> None:
        """Likewise, just before they are deleted."""
        for key, values in _rows_of(records).items():
            self._noted.append(Difference(key, values, None))

    def watch_owner(self, owner: Term | Institution) -> None:
        """All of a term, with its institution's records; or only those, and which terms use them."""
        for table in TABLES.values():
            if table.is_shared:
                self._watch(table, "institution", _institution_of(owner))
            elif isinstance(owner, Term) and table.model is Term:
                self._watch(table, "pk", owner)
            elif isinstance(owner, Term):
                self._watch(table, "term", owner)
            elif table in MEMBERSHIPS.values():
                self._watch(table, "term__institution", owner)

    def watch_rows(self, owner: Term | Institution, *tables: str) -> None:
        for name in tables:
            if TABLES[name].is_shared:
                self._watch(TABLES[name], "institution", _institution_of(owner))
            else:
                self._watch(TABLES[name], "term", owner)

    def watch_record(self, record: Any) -> None:
        """Just what saving this one record can write. It is much quicker than watching a large term."""
        table = table_of(type(record))
        if table is None:
            return
        if isinstance(record, Term):
            self.watch_owner(record)
            return
        if table.is_shared:
            covered = self._is_watched(table, "institution", record.institution)
        else:
            covered = self._is_watched(table, "term", record.term)
        if not covered:
            self._watch(table, "pk", record)
        if table.name in MEMBERSHIPS:
            self._watch(MEMBERSHIPS[table.name], record._meta.model_name, record)
        elif isinstance(record, Course):
            self.watch_rows(record.term, "term_teachers")
        elif isinstance(record, RoomSet):
            self._watch(TABLES["rooms"], "institution", record.institution)

    def _is_watched(self, table: Table, lookup: str, subject: Model) -> bool:
        for watch in self._watches:
            if (watch.table, watch.lookup, watch.subject) == (table, lookup, subject):
                return True
        return False

    def _watch(self, table: Table, lookup: str, subject: Model) -> None:
        if self._is_watched(table, lookup, subject):
            return
        if table.model is Course and isinstance(subject, Term):  # a deleted course takes its dated changes along
            before_changing_meetings(subject)
        before = {}
        if subject.pk is not None:
            before = table.read(**{lookup: subject.pk})
        self._watches.append(_Watch(table, lookup, subject, subject.pk, before))

    def rows_before(self) -> Rows:
        rows: Rows = {}
        for watch in reversed(self._watches):
            rows |= watch.before
        return rows

    def differences(self) -> list[Difference]:
        """So far, in the order of the tables."""
        found: dict[Key, Difference] = {}
        for watch in self._watches:
            after = watch.read_again()
            for key in watch.before | after:
                # Where watches overlap, the earliest knows how the row began.
                found.setdefault(key, Difference(key, watch.before.get(key), after.get(key)))
        for difference in self._noted:
            found.setdefault(difference.key, difference)
        order = list(TABLES)
        real = [difference for difference in found.values() if difference.is_real]
        return sorted(real, key=lambda difference: (order.index(difference.key.table), difference.key.record_id))

    def say(self, text: str) -> None:
        """Adds a sentence to the summary, unless the outermost `recording` was given one."""
        self.heading.sentences.append(text)

    def show_in(self, term: Term | None) -> None:
        """In this term's activity too, even if the term does not use the records."""
        if term is not None:
            self.heading.terms.append(term)

    def finish(self) -> None:
        differences = self.differences()
        refuse_changes_to_host_data(differences)
        refuse_real_changes([self.owner, *self.heading.terms], differences)
        self._noted = []
        records_changed.send(Recorder, recorder=self, differences=differences)
        differences += self._noted
        # A late enrolment leaves the published weeks in memory.
        only_students = bool(differences) and all(difference.table.is_personal for difference in differences)
        renew_revisions(self._terms_concerned(differences), data=not only_students, students=only_students)
        if differences or self.dependents:
            differences, self.heading.erased = forget_deleted_students(differences)
            self.change_set = store_change_set(self.owner, self.heading, differences, self.dependents)
            if (made := _made.get()) is not None:
                made.append(self.change_set)

    def _terms_concerned(self, differences: list[Difference]) -> QuerySet[Term]:
        """Planning next term leaves this one in memory. But any term may show any room or teacher."""
        terms = Term.objects.filter(institution=_institution_of(self.owner).pk)
        ids = {difference.key.term_id for difference in differences}
        if isinstance(self.owner, Institution) or None in ids:
            return terms
        return terms.filter(pk__in=[self.owner.pk, *ids])


def _rows_of(records: QuerySet[Any]) -> Rows:
    table = table_of(records.model)
    assert table is not None
    return table.read(pk__in=records.values("pk"))


def _institution_of(owner: Term | Institution) -> Institution:
    return owner.institution if isinstance(owner, Term) else owner


_recorder: ContextVar[Recorder | None] = ContextVar("recorder", default=None)
_made: ContextVar[list[ChangeSet] | None] = ContextVar("made", default=None)


@contextmanager
def recording(
    owner: Term | Institution,
    user: Any,
    summary: str = "",
    *,
    only: Iterable[Model] | None = None,
    action: str = Activity.Action.EDITED,
) -> Iterator[Recorder]:
    """Takes the institution's lock, and stores all that is written meanwhile as one change set.

    It watches all of `owner`, or `only` these records. Either may be unsaved. One inside another joins that one, so
    `only=()` gathers the changes of several actions.
    """
    if isinstance(owner, Term):
        institution_id = owner.institution_id
    else:
        institution_id = owner.pk
    if only is not None:
        only = list(only)
    about_students = bool(only) and all(map(is_personal, only or ()))
    outer = _recorder.get()
    recorder = outer or Recorder(owner, Heading(user, summary, action))
    token = _recorder.set(recorder)
    try:
        with institution_lock(institution_id):
            if outer is None and institution_id is not None and not about_students:
                keep_past_conditions(institution_id)
            if only is None:
                recorder.watch_owner(owner)
            for record in only or ():
                recorder.watch_record(record)
            if outer and summary:
                outer.say(summary)
            with writing("data"):
                yield recorder
                if not outer and not transaction.get_rollback():
                    recorder.finish()
    finally:
        _recorder.reset(token)


def owner_of(record: Any) -> Term | Institution:
    """The term, or else the institution, that a record of the recorded tables belongs to."""
    if isinstance(record, Term | Institution):
        return record
    return getattr(record, "term", None) or record.institution


def note_deletion(model: type[Model], ids: list[int]) -> None:
    """Call it inside `recording`, before records with a code are deleted: other tables may refer to them."""
    recorder = _recorder.get()
    assert recorder is not None
    if model is Student:  # nothing of theirs is kept
        deleting_students.send(Student, ids=ids)
        return
    recorder.dependents.note_deletion(model, ids)
    if model is Course:
        recorder.dependents.pins += pins_of(ids)


@contextmanager
def change_sets_made() -> Iterator[list[ChangeSet]]:
    """Gathers those that are stored meanwhile. The caller's transaction may yet have rolled one back."""
    made: list[ChangeSet] = []
    token = _made.set(made)
    try:
        yield made
    finally:
        _made.reset(token)
