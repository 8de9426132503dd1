"""What a term's records may refer to, whether the term is stored or still in a file."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from timetabling.common.notation import WEEKDAYS, Span, split_list
from timetabling.common.patterns import half_hours
from timetabling.validation.text import AnyCodes, Codes, fold, plain, read_each, split_items, tidy

if TYPE_CHECKING:
    from timetabling.models import Term


def stored_periods(term: "Term | None") -> list[Span]:
    if term is None or term.pk is None:
        return []
    return [Span(*row) for row in term.periods.values_list("start", "end", "break_after")]


def periods_of(term: "Term | None") -> list[Span]:
    """Its own, or else the half hours that cover its patterns."""
    return stored_periods(term) or half_hours_of(term)


def half_hours_of(term: "Term | None") -> list[Span]:
    if term is None or term.pk is None:
        return []
    exact = term.courses.filter(sessions__contains=":").values_list("sessions", flat=True)
    return list(half_hours(term.patterns.values("starts", "minutes"), exact))


def tags_in(cells: Iterable[str]) -> list[str]:
    """The tags that courses have. Spellings that differ by letter case are one tag, under the first of them."""
    spellings: dict[str, str] = {}
    for cell in dict.fromkeys(cells):
        for tag in split_list(cell):
            spellings.setdefault(fold(tag), tag)
    return list(spellings.values())


class TermScope:
    """`codes` holds those of each kind; `room` has the term's rooms and `set` their sets.

    What is not known (no `days`, no `periods`, a kind left out) lets any reference to it pass.
    """

    def __init__(
        self,
        days: Sequence[str],
        periods: Sequence[Span] | None,
        codes: Mapping[str, Iterable[str]],
        sessions: Mapping[str, str],
    ) -> None:
        self.days, self.periods = days or WEEKDAYS, periods
        self.session_counts = {course: lengths.count("+") + 1 for course, lengths in sessions.items()}
        nouns = {"teacher": _("teacher"), "curriculum": _("curriculum"), "course": _("course"), "room": _("room")}
        nouns["tag"] = _("course with the tag")
        nouns |= {"module": _("module"), "student": _("student")}
        nouns["building"] = _("room in the building")
        # Where a sheet could not be read, any code passes, so that one fault does not cause an error in every row.
        self.codes: dict[str, Codes] = {}
        for kind, noun in nouns.items():
            if kind in codes:
                self.codes[kind] = Codes(codes[kind], noun)
            else:
                self.codes[kind] = AnyCodes()
        self.patterns: Codes = AnyCodes()
        if "pattern" in codes:
            self.patterns = Codes(codes["pattern"], _("pattern"))
        self.sets: Codes = AnyCodes()
        self.rooms_and_sets: Codes = AnyCodes()
        if "room" in codes:
            self.sets = Codes(codes["set"], _("room set"))
            self.rooms_and_sets = Codes([*codes["set"], *self.codes["room"].codes], _("room"))

    @classmethod
    def of(cls, term: "Term | None", *, empty_sets: bool = False) -> "TermScope":
        """With `empty_sets`, also the institution's sets that hold none of the term's rooms."""
        if term is None:
            return cls((), None, {}, {})
        if term.pk is None:
            return cls(term.day_list, None, {}, {})
        sessions = dict(term.courses.values_list("code", "sessions"))
        teaching = term.courses.filter(teachers__isnull=False).values_list("teachers__code", flat=True)
        rooms = term.rooms_and_parts()
        codes: dict[str, Iterable[str]] = {
            "teacher": [*term.teachers.values_list("code", flat=True), *teaching],
            "curriculum": term.curricula.values_list("code", flat=True),
            "course": sessions,
            "module": tags_in(term.courses.exclude(modules="").values_list("modules", flat=True)),
            "student": term.students.order_by().values_list("code", flat=True),
            "room": rooms.values_list("code", flat=True),
            "set": rooms.filter(sets__isnull=False).values_list("sets__code", flat=True),
            "building": rooms.exclude(building="").values_list("building", flat=True),
            "tag": tags_in(term.courses.exclude(tags="").values_list("tags", flat=True)),
        }
        if empty_sets:
            codes["set"] = term.institution.room_sets.values_list("code", flat=True)
        return cls(term.day_list, periods_of(term), codes, sessions)

    @classmethod
    def of_patterns(cls, term: "Term | None") -> "TermScope":
        """Only its days and patterns, which is all that a course's `sessions` refers to."""
        if term is None or term.pk is None:
            return cls.of(term)
        return cls(term.day_list, None, {"pattern": term.patterns.values_list("code", flat=True)}, {})

    @classmethod
    def of_enrolment(cls, term: "Term | None", student: str) -> "TermScope":
        """Only what one enrolment refers to. The other students are read only if none has exactly this code."""
        if term is None or term.pk is None:
            return cls.of(term)
        modules = dict(term.courses.values_list("code", "modules"))
        students = term.students.order_by().values_list("code", flat=True)
        codes: dict[str, Iterable[str]] = {"course": modules, "module": tags_in(modules.values())}
        codes["student"] = students.filter(code=tidy(student)) or students
        return cls(term.day_list, None, codes, {})

    def find(self, kind: str, text: str) -> str:
        """The code that is meant. Wherever a course may stand, so may one of its sessions: `MATH1#2`."""
        if kind not in ("course", "sessions"):
            return self.codes[kind].find(text)
        courses = self.codes["course"]
        name, mark, number = plain(text).rpartition("#")
        number = number.strip()
        if not (mark and number.isdecimal() and len(number) < 9) or courses.get(text):
            return courses.find(text)
        course = courses.find(name.strip())
        if not 1 <= int(number) <= self.session_counts.get(course, int(number)):
            raise ValueError(
                _("course %(course)s has no session %(number)s; its sessions are numbered from 1 to %(count)s")
                % {"course": course, "number": number, "count": self.session_counts.get(course, 1)}
            )
        return f"{course}#{int(number)}"

    def find_all(self, kind: str, cell: str) -> list[str]:
        return read_each(split_items(cell, lambda text: self.has(kind, text)), lambda text: self.find(kind, text))

    def has(self, kind: str, text: str) -> bool:
        if kind not in ("course", "sessions"):
            return self.codes[kind].get(text) is not None
        if "#" not in text:
            return self.codes["course"].get(text) is not None
        try:
            return bool(self.find(kind, text))
        except ValueError:
            return False
