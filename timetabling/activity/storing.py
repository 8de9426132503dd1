"""Writes a change set and its entries in the terms' activity, and reads them back."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from timetabling.activity.dependents import Dependents, batches
from timetabling.activity.tables import MEMBERSHIPS, TABLES, Difference, Key, Values
from timetabling.models import Activity, Change, ChangeSet, Institution, Term, Timetable
from timetabling.models.base import NAME_LENGTH
from timetabling.store.database import insert_rows

MOST_SENTENCES = 5


@dataclass
class Heading:
    """What the activity says of a change set."""

    user: Any  # None for a command
    summary: str
    action: str
    sentences: list[str] = field(default_factory=list)  # the summary, unless one is given
    terms: list[Term] = field(default_factory=list)  # they get an entry, even if they see none of the changes
    timetable: Timetable | None = None
    from_export: str = ""
    erased: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        if self.summary:
            return self.summary
        sentences = list(dict.fromkeys(self.sentences))
        if (more := len(sentences) - MOST_SENTENCES) > 0:
            sentences[MOST_SENTENCES:] = [_("And %(count)s more.") % {"count": more}]
        return " ".join(sentences)


def store_change_set(
    owner: Term | Institution, heading: Heading, differences: list[Difference], dependents: Dependents
) -> ChangeSet:
    if isinstance(owner, Term):
        institution, made_in = owner.institution, owner.pk
    else:
        institution, made_in = owner, None
    username = ""
    if heading.user:
        username = str(heading.user.get_username())[:NAME_LENGTH]
    change_set = ChangeSet.objects.create(
        institution=institution,
        made_in=made_in,
        username=username,
        summary=heading.text,
        from_export=heading.from_export,
        erased=heading.erased,
        dependents=vars(dependents),
    )
    home = {term.pk for term in heading.terms}
    if made_in:
        home.add(made_in)
    users, seen_by = terms_that_use(differences), set(home)
    rows = []
    for key, before, after in differences:
        if key.term_id:
            terms = {key.term_id}
        else:  # a room or a teacher: every term that uses it sees the change
            terms = home | users[key]
        seen_by |= terms
        values = key.table, key.record_id, _as_json(before), _as_json(after)
        for term_id in terms or [None]:
            rows.append((change_set.pk, term_id, *values))
    insert_rows(Change, ("change_set_id", "seen_in", "table", "record_id", "before", "after"), rows)
    for term in Term.objects.filter(pk__in=seen_by):
        timetable = heading.timetable if term.pk == made_in else None
        Activity.record(term, heading.user, heading.action, change_set.summary, timetable, change_set)
    return change_set


def terms_that_use(differences: list[Difference]) -> dict[Key, set[int]]:
    """For each room and teacher among them, the terms that use it, or did until now."""
    users: dict[Key, set[int]] = defaultdict(set)
    for sheet, membership in MEMBERSHIPS.items():
        keys = [one.key for one in differences if one.key.table == membership.name]
        for ids in batches([one.key.record_id for one in differences if one.key.table == sheet]):
            keys += membership.read(**{f"{membership.kind}__in": ids})
        for key in keys:
            assert key.term_id is not None  # a membership is a term's
            users[Key(sheet, None, key.record_id)].add(key.term_id)
    return users


def _as_json(values: Values | None) -> str | None:
    if values is None:
        return None
    return json.dumps(values)


def difference_of(change: Change) -> Difference:
    term_id = None if TABLES[change.table].is_shared else change.seen_in
    return Difference(Key(change.table, term_id, change.record_id), change.before, change.after)


def differences_in(changes: Iterable[Change]) -> list[Difference]:
    """Of one change set. What several terms have seen comes once."""
    by_key = {difference.key: difference for difference in map(difference_of, changes)}
    return list(by_key.values())


def changes_of_entry(entry: Activity) -> Any:
    """All of its change set; but of one that was made in another term, only what this term saw."""
    changes = Change.objects.filter(change_set=entry.change_set_id)
    if entry.change_set is None:
        return changes.none()
    if entry.change_set.made_in in (None, entry.term_id):
        return changes
    return changes.filter(seen_in=entry.term_id)


def change_sets_of(term: Term) -> Any:
    """Newest first."""
    return ChangeSet.objects.filter(Q(made_in=term.pk) | Q(pk__in=term.activities.values("change_set")))
