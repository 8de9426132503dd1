"""The end of every deed that changes what is published: it goes into the history, and people are told.

Call these under the institution's lock. They return the number of notices queued.
"""

from collections.abc import Sequence
from datetime import date

from timetabling.dates.announcement import Announcement
from timetabling.dates.history import record_meetings, record_publication
from timetabling.dates.news import MeetingPair
from timetabling.models import Term, Timetable
from timetabling.notices.letters import letters_of
from timetabling.notices.outbox import queue_notices
from timetabling.notices.site import notices_are_on


def tell_of_meetings(term: Term, pairs: Sequence[MeetingPair], *, notify: bool) -> int:
    record_meetings(term, pairs)
    return _notify(term, Announcement(pairs)) if notify else 0


def tell_of_publication(version: Timetable, effective: date, announcement: Announcement, *, notify: bool) -> int:
    """Just before the version takes over, while those that it replaces are still in force."""
    record_publication(version.term, version, effective, announcement.changeovers)
    record_meetings(version.term, announcement.meetings)
    return _notify(version.term, announcement) if notify else 0


def _notify(term: Term, announcement: Announcement) -> int:
    return queue_notices(term, letters_of(term, announcement)) if notices_are_on() else 0
