"""What can be done with a session that has been picked up: each place, swap, room and week, with its price."""

import json
import math
from typing import Any

from django.utils.translation import gettext as _

from solver import Placement, SessionKey
from solver.preview import Option
from solver.problem import EVEN, ODD, Owner
from solver.scoring import across_weeks
from timetabling.actions.edit import OpenTimetable
from timetabling.admin.timetables.editor.board import notes
from timetabling.admin.timetables.editor.focus import belongs, grid_query
from timetabling.admin.timetables.editor.protocol import move_request
from timetabling.explain import rule_title
from timetabling.explain.violations import brief_reason, describe_refusal
from timetabling.explain.words import pattern_name, place_name, session_name, signed, weeks_name, when
from timetabling.validation.records import NO_ROOM

Offer = dict[str, Any]  # tone, label (a few words), title, lines, and the edit to ask for if it is possible

_REASONS_SHOWN = 3


class Offers:
    def __init__(self, sheet: OpenTimetable, key: SessionKey, focus: Owner) -> None:
        self.sheet, self.data, self.key, self.focus = sheet, sheet.data, key, focus
        self.session = sheet.data.problem.sessions[key]
        self.place = sheet.layout.placements.get(key)
        self.pinned = key in sheet.layout.pinned
        self.preview = sheet.preview()
        self.room = focus.code if focus.kind == "room" else None  # in a room's week, sessions go to that room

    def places(self) -> dict[str, Offer]:
        """By `day:start`. A pinned session has none."""
        if self.pinned:
            return {}
        offers = {}
        for (day, start), option in self.preview.places(self.key, self.room).items():
            place = option.changes[self.key]
            if self.place and (day, start) == self.place[:2]:
                title = place_name(self.data, self.place)
                offer = {"tone": "here", "label": "", "title": title, "lines": [_("It is here now.")]}
            else:
                offer = self._offer(option, (when if option.faults else place_name)(self.data, place))
                if not option.faults and (not self.place or place[2:] != self.place[2:]):
                    offer["aside"] = self._differences(place)
            offers[f"{day}:{start}"] = offer
        return offers

    def swaps(self) -> dict[str, Offer]:
        """By session, for the others in this week."""
        if self.pinned or not self.place:
            return {}
        return {
            str(other): self._offer(
                self.preview.swap(self.key, other, self.room),
                _("Swap with %(session)s") % {"session": session_name(self.data, other)},
            )
            for other, place in self.sheet.layout.placements.items()
            if other != self.key and place[:2] != self.place[:2] and self._in_view(other, place)
        }

    def panel(self) -> dict[str, Any]:
        data, session = self.data, self.session
        course = next(course for course in data.problem.courses if course.code == self.key.course)
        people = [Owner("teacher", code) for code in session.teachers]
        people += (Owner("curriculum", code) for code in course.curricula)
        people += [Owner("room", self.place.room)] if self.place and self.place.room else []
        movable = self.place is not None and not self.pinned
        return {
            "session": session,
            "label": data.label("course", self.key.course),
            "place": self.place and place_name(data, self.place),
            "span": pattern_name("", data.problem.named_spans.get(self.key, frozenset())),
            "weeks_of": [(data.label(*owner), grid_query(owner, pick=self.key)) for owner in people],
            "pinned": self.pinned,
            "pin": json.dumps({"pin": str(self.key), "pinned": not self.pinned}),
            "unplace": movable and json.dumps(move_request({self.key: None})),
            "other_week": self._other_week(self.place) if self.place and movable else None,
            "rooms": self._rooms(self.place) if self.place and movable else [],
            **notes(self.sheet, across_weeks(self.preview.violations([self.key]))),
        }

    def _in_view(self, other: SessionKey, place: Placement) -> bool:
        return place.room == self.room if self.room else belongs(self.sheet, other, self.focus)

    def _differences(self, place: Placement) -> str:
        now = self.place or Placement(0, 0)
        room = place.room and place.room != now.room and not self.room and self.data.label("room", place.room)
        return " · ".join(filter(None, [room or "", weeks_name(place.weeks) if place.weeks != now.weeks else ""]))

    def _other_week(self, place: Placement) -> Offer | None:
        if len(self.session.week_choices) < 2:
            return None
        weeks = EVEN if place.weeks == ODD else ODD
        option = self.preview.option({self.key: place._replace(weeks=weeks)})
        return self._offer(option, _("Move to %(weeks)s") % {"weeks": weeks_name(weeks)})

    def _rooms(self, place: Placement) -> list[Offer]:
        rooms = self.data.problem.room
        options = {code: option for code, option in self.preview.rooms(self.key).items() if code != place.room}

        def rank(code: str | None) -> tuple[bool, bool, int, float]:
            seats = math.inf if code is None else rooms[code].capacity
            return bool(options[code].faults), seats < self.session.students, options[code].penalty, seats

        offers = []
        for code in sorted(options, key=rank):
            if code is None:
                offers.append(self._offer(options[code], _("No room"), in_one_room=True) | {"code": NO_ROOM})
                continue
            offer = self._offer(options[code], self.data.label("room", code), in_one_room=True)
            trades = [self.data.label("course", other.course) for other in options[code].changes if other != self.key]
            offers.append(offer | {"code": code, "seats": rooms[code].capacity, "trade": "".join(trades)})
        return offers

    def _offer(self, option: Option, title: str, *, in_one_room: bool = False) -> Offer:
        if option.faults:
            faults = across_weeks(option.faults)
            label = brief_reason(self.data, faults[0])
            lines = list(dict.fromkeys(describe_refusal(self.data, fault, option.changes) for fault in faults))
            if option.lacks_a_room and not (in_one_room or self.room):
                label, lines = _("No room is free"), [_("No suitable room is free."), *lines]
            return {"tone": "blocked", "label": label, "title": title, "lines": lines[:_REASONS_SHOWN]}
        if pinned := self.sheet.layout.pinned.intersection(option.changes):
            line = _("%(session)s is pinned.") % {"session": session_name(self.data, min(pinned))}
            return {"tone": "blocked", "label": _("Held by a pin"), "title": title, "lines": [line]}
        by_size = sorted(option.penalties.items(), key=lambda item: -abs(item[1]))
        lines = [f"{rule_title(name)} {signed(change)}" for name, change in by_size] or [_("No change in penalty.")]
        lines += (
            _("%(session)s goes to %(place)s.")
            % {"session": self.data.label("course", key.course), "place": place_name(self.data, place)}
            for key, place in option.changes.items()
            if len(option.changes) > 1
        )
        return {
            "tone": "better" if option.penalty < 0 else "worse" if option.penalty else "same",
            "label": signed(option.penalty),
            "change": option.penalty,
            "title": title,
            "lines": lines,
            "edit": json.dumps(move_request(option.changes)),
        }
