"""Turns a term's rows into the solver's Problem."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from django.utils.translation import gettext as _

import solver
from solver.problem import MINUTES_A_DAY, Hours, Owner, Problem, Slot
from solver.rules import RULES
from timetabling.common.errors import Refused
from timetabling.common.notation import Span, parse_sessions, parse_spans, parse_window, periods_overlapping, split_list
from timetabling.common.patterns import minute_of, parse_duration
from timetabling.common.shared_owner import SHARED_KINDS, parse_shared
from timetabling.common.teaching_weeks import numbered_weeks, parse_weeks
from timetabling.common.windows import Block, parse_blocks, slots_of
from timetabling.store.pattern_choices import PatternChoices
from timetabling.store.rows import Row, TermRows
from timetabling.store.sheets import SHEETS
from timetabling.store.student_problem import Spellings, build_students
from timetabling.validation.across_records import room_cycles
from timetabling.validation.instances import sentence
from timetabling.validation.records import ON_START
from timetabling.validation.scope import tags_in
from timetabling.validation.splits import describe_excess, too_many_combinations
from timetabling.validation.text import Codes, fold

Spelling = Callable[[str], tuple[str, ...]]


def build_problem(rows: TermRows, days: tuple[str, ...], periods: tuple[Span, ...]) -> Problem:
    @cache  # thousands of rows share a few spans
    def slots(block: Block) -> frozenset[Slot]:
        return slots_of(block, days, periods)

    @cache
    def hours(block: Block) -> tuple[Hours, ...]:
        return _hours_of(block, days)

    buildings = Codes((row["building"] for row in rows["rooms"]), "")
    known_tags = Codes(tags_in(row["tags"] for row in rows["courses"]), "")

    @cache
    def tags(cell: str) -> tuple[str, ...]:
        """One spelling for each, since the solver tells letter cases apart."""
        return tuple(known_tags.get(tag) or tag for tag in split_list(cell))

    def time(row: Row) -> solver.Time:
        code = row["code"]
        if row["kind"] == "tag":
            code = known_tags.get(code) or code
        elif row["kind"] == "building":
            code = buildings.get(code) or code
        block = Block(tuple(split_list(row["days"])), row["start"], row["end"])
        on_start = row["on"] == ON_START
        weeks = parse_weeks(row["weeks"])
        return solver.Time(row["kind"], code, slots(block), row["penalty"], on_start, weeks, hours(block))

    for _code, message in room_cycles({row["code"]: row["parts"] for row in rows["rooms"] if row["parts"]}):
        raise Refused(sentence(message))
    choices = PatternChoices(rows["patterns"], days)
    spellings = Spellings()
    owners = _owners(rows)
    _require_hosts(rows["courses"])
    return Problem(
        weeks=max(_count_weeks(rows, days), 1),
        days=len(days),
        periods=len(periods),
        breaks=frozenset(index for index, period in enumerate(periods) if period.break_after),
        rooms=[
            solver.Room(row["code"], row["capacity"], row["building"], row["sets"], row["reserved"], row["parts"])
            for row in rows["rooms"]
        ],
        curricula=build_curricula(rows["curricula"]),
        courses=[_course(row, tags, spellings, choices) for row in rows["courses"]],
        times=[time(row) for row in rows["times"]],
        rules=[replace(_rule(row, periods, tags, owners), during=_during(row, slots)) for row in rows["rules"]],
        travel=travel_of(rows),
        students=build_students(rows, spellings),
        clock=[(minute_of(start), minute_of(end)) for start, end, _pause in periods],
    )


def _hours_of(block: Block, days: tuple[str, ...]) -> tuple[Hours, ...]:
    start, end = 0, MINUTES_A_DAY
    if block.start is not None:
        start = minute_of(block.start)
    if block.end is not None:
        end = minute_of(block.end)
    return tuple(Hours(day, start, end) for day, name in enumerate(days) if name in (block.days or days))


def _owners(rows: TermRows) -> set[Owner]:
    owners: set[Owner] = set()
    for name, sheet in SHEETS.items():
        if sheet.kind in SHARED_KINDS:
            owners.update(Owner(sheet.kind, row["code"]) for row in rows[name])
    return owners


def _require_hosts(courses: list[Row]) -> None:
    hosts = {row["code"] for row in courses if not row["meets_with"]}
    for row in courses:
        if row["meets_with"] and row["meets_with"] not in hosts:
            raise Refused(_("Course %(code)s meets with %(meets_with)s, which has no sessions in this term.") % row)


def _count_weeks(rows: TermRows, days: tuple[str, ...]) -> int:
    (term,) = rows["term"]
    holidays = [(row["starts_on"], row["ends_on"]) for row in rows["holidays"]]
    return len(numbered_weeks(term["starts_on"], term["ends_on"], days, holidays))


def build_curricula(rows: list[Row]) -> list[solver.Curriculum]:
    if excess := too_many_combinations((row["code"], row["part_of"], row["split"]) for row in rows):
        raise Refused(sentence(describe_excess(excess)))
    spellings: dict[str, str] = {}
    curricula = []
    for row in rows:
        split = spellings.setdefault(fold(row["split"]), row["split"])
        curricula.append(solver.Curriculum(row["code"], row["students"] or 0, row["part_of"], split))
    return curricula


def travel_of(rows: TermRows) -> list[tuple[str, str, int]]:
    buildings = Codes((row["building"] for row in rows["rooms"]), "")
    rooms = Codes((row["code"] for row in rows["rooms"]), "")

    def spelt(place: str) -> str:
        return buildings.get(place) or rooms.get(place) or place

    return [(spelt(row["from_building"]), spelt(row["to_building"]), row["minutes"]) for row in rows["travel"]]


def _course(row: Row, tags: Spelling, spellings: Spellings, choices: PatternChoices) -> solver.Course:
    sessions = row["sessions"]
    if row["meets_with"]:  # the solver gives it its host's, whatever it has
        sessions = "1"
    try:
        lengths, weeks = zip(*parse_sessions(sessions), strict=True)
        spans = tuple(parse_weeks(own or row["weeks"]) for own in parse_spans(sessions))
        patterns = choices.of_sessions(sessions)
    except ValueError as error:
        raise Refused(_("Course %(code)s: %(error)s.") % {"code": row["code"], "error": error}) from None
    rooms = row["rooms"] + row["room_sets"]
    room_optional = bool(rooms or row["any_room"]) and not row["needs_room"]
    return solver.Course(
        code=row["code"],
        lengths=lengths,
        teachers=row["teachers"],
        curricula=row["curricula"],
        students=row["students"],
        rooms=rooms,
        needs_room=row["needs_room"] or room_optional,
        weeks=weeks,
        spans=spans if any(spans) else (),
        tags=tags(row["tags"]),
        room_optional=room_optional,
        needs=row["needs"],
        patterns=patterns,
        minutes=row["minutes"],
        meets_with=row["meets_with"],
        **spellings.group_fields(row),
    )


def _rule(row: Row, periods: tuple[Span, ...], tags: Spelling, owners: set[Owner]) -> solver.Rule:
    name, value = row["rule"], row["value"]
    rule = solver.Rule(name, row["kind"], tuple(split_list(row["codes"])), row["weight"], tags=tags(row["tags"]))
    try:
        match RULES[name].value:
            case "n" if parse_duration(value) is not None:
                return replace(rule, minutes=parse_duration(value))
            case "n":
                return replace(rule, n=int(value))
            case "aspect":
                return replace(rule, aspect=value)
            case "minutes":
                return replace(rule, minutes=_minutes_in(value))
            case "n_and_pause":
                n, pause = split_list(value)
                return replace(rule, n=int(n), pause=_minutes_in(pause))
            case "minutes_and_pause":
                length, pause = split_list(value)
                return replace(rule, minutes=_minutes_in(length), pause=_minutes_in(pause))
            case "rooms":
                return replace(rule, rooms=tuple(split_list(value)))
            case "tags":
                return replace(rule, named_tags=tags(value))
            case "n_and_tags":
                n, earlier, later = split_list(value)
                return replace(rule, n=int(n), named_tags=tags(earlier) + tags(later))
            case "owner":
                kinds, code = parse_shared(value)
                named = [Owner(kind, code) for kind in kinds]
                return replace(rule, shared=next(filter(owners.__contains__, named), None))
            case "window":
                if not (window := periods_overlapping(periods, *parse_window(value))):
                    raise Refused(_("Rule %(rule)s: %(value)s covers no period.") % {"rule": name, "value": value})
                return replace(rule, window=window)
    except (KeyError, ValueError):
        raise Refused(_("Rule %(rule)s cannot be read with “%(value)s”.") % {"rule": name, "value": value}) from None
    return rule


def _minutes_in(text: str) -> int:
    minutes = parse_duration(text)
    if minutes is None:
        raise ValueError(text)
    return minutes


def _during(row: Row, slots: Callable[[Block], frozenset[Slot]]) -> frozenset[Slot]:
    try:
        covered = frozenset().union(*map(slots, parse_blocks(row["during"])))
    except ValueError:
        covered = frozenset()
    if row["during"] and not covered:  # which the solver would take for the whole week
        raise Refused(_("Rule %(rule)s: %(value)s covers no period.") % {"rule": row["rule"], "value": row["during"]})
    return covered
