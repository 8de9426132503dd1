"""What clashes once a room is made part of another. Published meetings and bookings keep their rooms."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.utils.translation import gettext as _

from timetabling.dates.calendar import right_now
from timetabling.meetings.booked import future_bookings
from timetabling.meetings.collisions import Use, collisions, each_pair_once, published_meetings
from timetabling.meetings.halls import Halls
from timetabling.meetings.wording import abridged, describe_collisions

Parts = Mapping[str, Sequence[str]]  # by the code of their hall


def clashes_from_new_parts(institution_id: int, before: Parts, after: Parts) -> list[str]:
    """In sentences, for all terms of the institution. Rooms that neither names have the parts that are stored."""
    if before == after:
        return []
    old, new = Halls.of(institution_id, before), Halls.of(institution_id, after)
    joined = set()
    for room in new.sharing_any(after):
        if gained := set(new.sharing(room)) - set(old.sharing(room)):
            joined |= {room, *gained}
    if not joined:
        return []
    uses = _coming_uses(institution_id, joined)
    found = []
    for clash in collisions(uses, uses, new):
        assert clash.wanted.room and clash.held.room
        rooms = tuple(owner for owner in clash.owners if owner.kind == "room")
        if rooms and clash.held.room.code not in old.sharing(clash.wanted.room.code):
            found.append(clash._replace(owners=rooms))
    text = _("With these parts, a room is in use twice. %(clash)s")
    return abridged([text % {"clash": line} for line in describe_collisions(each_pair_once(found), name_wanted=True)])


def _coming_uses(institution_id: int, rooms: set[str]) -> list[Use]:
    """Meetings last: of each pair the later is kept as the wanted one, and only a meeting is named as that."""
    now = right_now()
    uses: list[Use] = [*future_bookings(institution_id, date.max)]
    uses += published_meetings(institution_id, now.date(), date.max)
    return [use for use in uses if use.room and use.room.code in rooms and use.ends_at > now]
