"""What others have changed in a term since one of its exports."""

import re
import secrets
from collections.abc import Iterable
from typing import Any

from timetabling.activity.forgetting import mark_of
from timetabling.activity.storing import change_sets_of, difference_of
from timetabling.activity.tables import Key, Values
from timetabling.models import Change, ChangeSet, Term

REVISION = re.compile(r"r([0-9]{1,18})-([0-9a-f]+)-[0-9a-f]{6}")


def revision_for_export(term: Term) -> str:
    """Its last part is the file's own, or two people who download at the same moment would overwrite each other."""
    latest = change_sets_of(term).only("token").first()
    if latest is None:
        return ""
    return f"{latest.revision}-{secrets.token_hex(3)}"


def is_revision_of(term: Term, revision: str) -> bool:
    """False for one of another term, or of another site."""
    match = REVISION.fullmatch(revision)
    return match is not None and change_sets_of(term).filter(pk=match[1], token=match[2]).exists()


def erased_since(term: Term, revision: str, codes: Iterable[str]) -> set[str]:
    """Those of the codes whose students others have deleted since. Their changes are gone with them."""
    match: Any = REVISION.fullmatch(revision)
    later = ChangeSet.objects.filter(institution=term.institution_id, pk__gt=match[1]).exclude(from_export=revision)
    marks: set[str] = set().union(*later.values_list("erased", flat=True))
    if not marks:
        return set()
    terms = [pk for pk in (term.pk, term.scenario_of) if pk]  # a scenario loses them with its original
    return {code for code in codes if any(mark_of(pk, code) in marks for pk in terms)}


def without_others_changes(term: Term, revision: str) -> dict[Key, Values | None]:
    """Each record that others have changed since, as it would be without that. None if it would not be there.

    Imports of the same export are not others' changes, and what they wrote last stays.
    """
    match: Any = REVISION.fullmatch(revision)
    changes = Change.objects.filter(seen_in=term.pk, change_set__gt=match[1]).order_by("-pk")
    own_sets = set(change_sets_of(term).filter(from_export=revision).values_list("pk", flat=True))
    records: dict[Key, Values | None] = {}
    own_fields: dict[Key, set[str]] = {}
    own_records, touched = set(), set()
    for change in changes:
        difference = difference_of(change)
        key, before, after = difference
        values = records.setdefault(key, after)
        came_or_went = before is None or after is None
        if change.change_set_id in own_sets:
            own_fields.setdefault(key, set()).update(difference.fields)
            if came_or_went:
                own_records.add(key)
        elif key in own_records or (came_or_went and key in own_fields):
            continue
        elif before is None or after is None or values is None:
            records[key] = before
            touched.add(key)
        else:
            theirs = set(difference.fields) - own_fields.get(key, set())
            records[key] = values | {name: before[name] for name in theirs}
            touched.add(key)
    return {key: values for key, values in records.items() if key in touched}
