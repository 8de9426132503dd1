"""Sends `meetings_changed`. It compares the meetings before and after, so no way of changing one can be missed."""

from collections.abc import Callable
from functools import partial

from django.db import transaction

from timetabling.erp.reading import Meeting, all_meetings, as_meeting, meetings_of_courses
from timetabling.models import Term
from timetabling.published.term import PublishedTerm, published
from timetabling.signals import meetings_changed


def watch_meetings(term: Term) -> Callable[[], None] | None:
    if not meetings_changed.has_listeners(Term):  # then the work would be wasted
        return None
    return partial(_compare, term.code, published(term.code))


def _comparable(old: PublishedTerm | None, new: PublishedTerm | None) -> list[dict[str, Meeting]]:
    """The meetings of each, by UID. Laying out a large term takes seconds, and a dated change needs only its course."""
    if old and new and old.has_the_weeks_of(new):
        courses = old.dated.courses_unlike(new.dated)
        both = [meetings_of_courses(old, courses), meetings_of_courses(new, courses)]
    else:
        both = [all_meetings(old), all_meetings(new)]
    return [{uid: as_meeting(uid, meeting) for uid, meeting in listed} for listed in both]


def _compare(term: str, earlier: PublishedTerm | None) -> None:
    before, after = _comparable(earlier, published(term))
    added, changed = [], []
    for uid, meeting in after.items():
        old = before.pop(uid, None)
        if old is None:
            added.append(meeting)
        elif old != meeting:
            changed.append(meeting)
    if added or changed or before:
        lists = {"added": added, "changed": changed, "removed": list(before.values())}
        # Robust, since a receiver's error cannot undo the commit and must not look as if it had.
        transaction.on_commit(partial(meetings_changed.send_robust, Term, term=term, **lists))
