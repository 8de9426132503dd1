"""Checks a workbook against the term that it updates, and brings its records into their stored form."""

from django.utils.translation import gettext as _

from timetabling.actions.import_term.advice import advise, pass_on_notes
from timetabling.actions.import_term.defaults import (
    fill_missing_columns,
    forget_hidden_addresses,
    spell_buildings_alike,
)
from timetabling.actions.import_term.named_records import settle_named_records
from timetabling.actions.import_term.own_rows import OwnRows
from timetabling.actions.import_term.students import (
    add_enrolled_students,
    check_students,
    ignore_students,
    keep_clash_rule,
    keep_hidden_rows,
    refuse_lost_zeros,
)
from timetabling.actions.import_term.target import Target
from timetabling.actions.import_term.unscheduled import skip_unscheduled_courses
from timetabling.common.notation import Span, join_list, split_list
from timetabling.common.patterns import half_hours, patterns_named
from timetabling.files.workbook.remarks import Remarks
from timetabling.files.workbook.sheets import Workbook
from timetabling.models.term import DEFAULT_RULES
from timetabling.store.sheets import SHEETS
from timetabling.validation import records as checks
from timetabling.validation.across_records import check_day, check_journeys, cycles, room_cycles
from timetabling.validation.cross_listing import check_hosts
from timetabling.validation.days import settle_lone_t
from timetabling.validation.half_of_day import settle_day
from timetabling.validation.limits import MAX_SESSIONS
from timetabling.validation.links import still_used
from timetabling.validation.mentions import PRUNERS
from timetabling.validation.patterns import check_named_times, check_pattern_days, days_still_used
from timetabling.validation.records import ANY_ROOM, NO_ROOM, Record
from timetabling.validation.rules import check_rule, stranded_windows
from timetabling.validation.scope import TermScope, tags_in
from timetabling.validation.splits import describe_excess, too_many_combinations
from timetabling.validation.swaps import check_swap_in_term, check_swaps_differ
from timetabling.validation.text import Codes, fold, keyword, read_each, split_items, tidy

_KINDS = {name: sheet.kind for name, sheet in SHEETS.items() if sheet.kind}


def check_workbook(book: Workbook, target: Target, remarks: Remarks, own: OwnRows | None) -> None:
    """Afterwards `book` holds every sheet that the import writes, which may be more than the file has."""
    _check_sheets_present(book, target, remarks)
    skip_unscheduled_courses(book, target, remarks)
    settle_named_records(book, target, remarks)
    forget_hidden_addresses(book)
    if own:
        ignore_students(book, remarks)
        own.complete_coded_sheets()
    else:
        refuse_lost_zeros(book, target, remarks)
        keep_hidden_rows(book, target, remarks)
        add_enrolled_students(book, target, remarks)
    _settle_periods(book.sheets.get("periods", []), target)
    for name, records in book.sheets.items():
        _check_each(name, records, book, target)
    _read_room_sets(book.sheets.get("rooms", []), target)
    _read_departments(book, target, remarks)
    spell_buildings_alike(book, remarks)
    check_day(book.sheets.get("periods", []))
    check_journeys(book.sheets.get("travel", []))
    _check_swaps(book, target)
    _check_day_is_known(book, target, remarks)

    scope = _scope(book, target)
    if sum(scope.session_counts.values()) > MAX_SESSIONS:
        text = _("the courses have too many sessions; the limit is %(limit)s in a term")
        remarks.error(text % {"limit": f"{MAX_SESSIONS:,}"}, book.labels.get("courses", ""))
    _check_references(book, scope)
    check_students(book, target, scope, remarks)
    for name, records in book.sheets.items():
        for record in records:
            checks.check_lengths(record, SHEETS[name].model)
    _check_kept_sheets(book, target, scope, remarks)
    _gather_errors(book, remarks)
    pass_on_notes(book, remarks)
    if not remarks.errors:
        if own:
            own.complete_other_sheets(scope)
        keep_clash_rule(book, target, remarks)
        _prune_kept_sheets(book, target, scope, remarks)
        advise(book, target, scope, remarks)


def _check_sheets_present(book: Workbook, target: Target, remarks: Remarks) -> None:
    if not target.term and target.code:
        for name, sheet in SHEETS.items():
            if sheet.required and name not in book.labels:
                remarks.error(_("a new term needs this sheet; add it to the file"), name)
                book.unreadable.add(name)
        if "rules" not in book.labels:
            book.sheets["rules"] = [Record({"codes": "", "weight": None} | rule) for rule in DEFAULT_RULES]


def _check_day_is_known(book: Workbook, target: Target, remarks: Remarks) -> None:
    """A term needs periods, unless it has patterns or exact times."""
    sheets = target.stored | book.sheets
    if sheets["periods"] or sheets["patterns"] or not book.unreadable.isdisjoint({"periods", "patterns"}):
        return
    if any(":" in (course.get("sessions") or "") for course in sheets["courses"]):
        return
    if "periods" in book.labels:
        remarks.error(_("a term needs at least one period; add a row for each"), book.labels["periods"])
    elif "patterns" in book.labels:
        remarks.error(
            _("a term without periods needs at least one pattern; add a row for each"), book.labels["patterns"]
        )
    elif not target.term and target.code:
        remarks.error(_("a new term needs this sheet, or patterns; add it to the file"), "periods")
    else:
        return
    book.unreadable.add("periods")


def _settle_periods(periods: list[Record], target: Target) -> None:
    stored = [Span(period["start"], period["end"], False) for period in target.stored["periods"]]
    timed, written = [], []
    for period in periods:
        if period.get("start") is not None and period.get("end") is not None:
            timed.append(period)
            written.append((period["start"], period["end"]))
    for period, hours in zip(timed, settle_day(written, stored), strict=True):
        checks.take_hours(period, hours)


def _check_each(name: str, records: list[Record], book: Workbook, target: Target) -> None:
    known = Codes(target.known.get(name, ()), "")
    seen: dict[str, Record] = {}
    for record in records:
        if name in target.known and record.get("code"):
            record.values["code"] = known.get(record["code"]) or record["code"]
        fill_missing_columns(name, record, book, target)
        if check := SHEETS[name].check:
            check(record)
        if name in _KINDS and (code := record.get("code")):
            first = seen.setdefault(fold(code), record)
            if first is not record:
                text = _("duplicate code: %(code)s is in row %(row)s already; give each row a code of its own")
                record.fail("code", text % {"code": first["code"], "row": first.line})


def _check_swaps(book: Workbook, target: Target) -> None:
    swaps = book.sheets.get("swaps", [])
    check_swaps_differ(swaps)
    for term in (target.stored | book.sheets)["term"][:1]:
        if term.get("starts_on") and term.get("ends_on") and term.get("days"):
            for swap in swaps:
                check_swap_in_term(swap, term["starts_on"], term["ends_on"], split_list(term["days"]))


def _read_room_sets(rooms: list[Record], target: Target) -> None:
    spellings = {fold(code): code for code in target.sets}

    def read(cell: str) -> tuple[str, ...]:
        codes = read_each(split_items(cell), checks.read_set_code)
        return tuple(sorted({spellings.setdefault(fold(code), code) for code in codes}))

    for room in rooms:
        room.convert("sets", read)


def _read_departments(book: Workbook, target: Target, remarks: Remarks) -> None:
    spellings = {fold(code): code for code in target.departments}

    def read(cell: str) -> str:
        if not tidy(cell):
            return ""
        code = checks.read_code(cell)
        return spellings.setdefault(fold(code), code)

    for name, records in book.sheets.items():
        if SHEETS[name].has_department:
            for record in records:
                record.convert("department", read)
    if new := sorted(set(spellings.values()) - set(target.departments)):
        remarks.note(_("new departments: %(codes)s") % {"codes": ", ".join(new)})


def _scope(book: Workbook, target: Target) -> TermScope:
    """What the rows may name: the term as it will be after the import."""
    sheets = target.stored | book.sheets
    for name in book.unreadable:
        sheets.pop(name, None)
    if not target.code:  # the sheets that the file lacks may well be stored
        sheets = book.sheets
    codes: dict[str, list[str]] = {"set": []}
    for name, kind in _KINDS.items():
        if name in sheets:
            codes[kind] = [record["code"] for record in sheets[name] if record.get("code")]
    for room in sheets.get("rooms", ()):
        codes["set"] += room.get("sets") or ()
    if "rooms" in sheets:
        codes["building"] = [room["building"] for room in sheets["rooms"] if room.get("building")]
    if "patterns" in sheets and all(row.get("code") for row in sheets["patterns"]):
        codes["pattern"] = [row["code"] for row in sheets["patterns"]]
    if "courses" in sheets:
        codes["module"] = tags_in(course.get("modules") or "" for course in sheets["courses"])
        codes["tag"] = tags_in(course.get("tags") or "" for course in sheets["courses"])
    periods = None
    if "periods" in sheets and not any(period.errors for period in sheets["periods"]):
        periods = [Span(period["start"], period["end"], period["break_after"]) for period in sheets["periods"]]
    days: list[str] = []
    for term in sheets.get("term", ()):
        days += split_list(term.get("days") or "")
    sessions = {}
    for course in sheets.get("courses", ()):
        if course.get("code") and course.get("sessions"):
            sessions[course["code"]] = course["sessions"]
    if periods == []:
        patterns = [row.values for row in sheets.get("patterns", ()) if not row.errors]
        periods = list(half_hours(patterns, sessions.values())) or None
    scope = TermScope(days, periods, codes, sessions)
    for name, former_codes in target.former_codes.items():
        scope.codes[_KINDS[name]].accept_former(former_codes)
    scope.rooms_and_sets.accept_former(target.former_codes.get("rooms", {}))
    return scope


def _check_references(book: Workbook, scope: TermScope) -> None:
    by_code, parents = {}, {}
    for curriculum in book.sheets.get("curricula", []):
        curriculum.convert("part_of", _linked, scope.codes["curriculum"])
        if code := curriculum.get("code"):
            by_code[code] = curriculum
            parents[code] = curriculum.get("part_of") or ()
    for code, message in cycles(parents):
        by_code[code].errors.append(("part_of", message))
    _check_splits(by_code)
    _check_parts(book.sheets.get("rooms", []), scope)
    for journey in book.sheets.get("travel", ()):
        journey.convert("from_building", _place, scope)
        journey.convert("to_building", _place, scope)
    for pattern in book.sheets.get("patterns", ()):
        check_pattern_days(pattern, scope)
    for course in book.sheets.get("courses", ()):
        check_named_times(course, scope)
        course.convert("teachers", _linked, scope.codes["teacher"])
        course.convert("curricula", _linked, scope.codes["curriculum"])
        _check_course_rooms(course, scope)
        course.convert("needs", _linked, scope.sets)
    check_hosts(book.sheets.get("courses", []), scope.codes["course"])
    for student in book.sheets.get("students", ()):
        student.convert("curricula", _linked, scope.codes["curriculum"])
    times = book.sheets.get("times", [])
    for time, days in zip(times, settle_lone_t([time.get("days") or "" for time in times]), strict=True):
        time.values["days"] = days
        checks.check_time(time, scope)
    for rule in book.sheets.get("rules", ()):
        check_rule(rule, scope)


def _place(name: str, scope: TermScope) -> str:
    """A room goes by its present code. What names nothing is kept, and the checks warn of it."""
    if scope.has("building", name):
        return name
    return scope.codes["room"].get(name) or name


def _check_parts(rooms: list[Record], scope: TermScope) -> None:
    for room in rooms:
        room.convert("parts", _linked, scope.codes["room"])
    by_code = {room["code"]: room for room in rooms if room.get("code")}
    for code, message in room_cycles({code: room.get("parts") or () for code, room in by_code.items()}):
        by_code[code].errors.append(("parts", message))


def _check_splits(curricula: dict[str, Record]) -> None:
    if any(record.errors for record in curricula.values()):
        return
    if excess := too_many_combinations((code, row["part_of"], row["split"]) for code, row in curricula.items()):
        curricula[excess.curriculum].errors.append(("split", describe_excess(excess)))


def _linked(cell: str, codes: Codes) -> tuple[str, ...]:
    return tuple(sorted(set(codes.find_all(cell))))


def _check_course_rooms(course: Record, scope: TermScope) -> None:
    items = split_items(course["rooms"], scope.rooms_and_sets.get)
    rooms = [item for item in items if keyword(item) != NO_ROOM]
    needs_room = rooms == items
    any_room = not needs_room and list(map(keyword, rooms)) == [ANY_ROOM] and not scope.rooms_and_sets.get(rooms[0])
    course.values |= {"needs_room": needs_room, "any_room": any_room, "rooms": "" if any_room else join_list(rooms)}
    course.convert("rooms", _linked, scope.rooms_and_sets)


def _check_kept_sheets(book: Workbook, target: Target, scope: TermScope, remarks: Remarks) -> None:
    """What the file drops must not be needed by the courses or rules that it leaves as they are."""
    for name, column, codes in (
        ("teachers", "teachers", scope.codes["teacher"]),
        ("curricula", "curricula", scope.codes["curriculum"]),
        ("rooms", "rooms", scope.rooms_and_sets),
        ("rooms", "needs", scope.sets),
    ):
        if name in book.labels and "courses" not in book.labels:
            uses = {}
            for course in target.stored["courses"]:
                for code in course[column]:
                    uses[code] = course["code"]
            for code, course_code in sorted(uses.items()):
                if code not in codes:
                    remarks.error(still_used(code, course_code), book.labels[name])
    if "patterns" in book.labels and "courses" not in book.labels:
        named: dict[str, str] = {}
        for course in target.stored["courses"]:
            named |= dict.fromkeys(patterns_named(course["sessions"]), course["code"])
        for code, course_code in sorted(named.items()):
            if scope.patterns.get(code) is None:
                remarks.error(still_used(code, course_code), book.labels["patterns"])
    if "term" in book.labels:
        kept = {name: [] if name in book.labels else target.stored[name] for name in ("patterns", "courses")}
        rows = [row.values for row in kept["patterns"]]
        sessions = {course["code"]: course["sessions"] for course in kept["courses"]}
        for message in days_still_used(scope.days, rows, sessions):
            remarks.error(message, book.labels["term"])
    if "periods" in book.labels and "rules" not in book.labels:
        for message in stranded_windows((rule.values for rule in target.stored["rules"]), scope):
            remarks.error(message, book.labels["periods"])


def _prune_kept_sheets(book: Workbook, target: Target, scope: TermScope, remarks: Remarks) -> None:
    for name, pruned in PRUNERS.items():
        stored = [record.values for record in target.stored[name]]
        if name not in book.sheets and (kept := [pruned(values, scope) for values in stored]) != stored:
            book.sheets[name] = [Record(values) for values in kept if values]
            remarks.note(_("not in the file, but its rows lose what the term no longer has"), name)


def _gather_errors(book: Workbook, remarks: Remarks) -> None:
    reported = {error[:3] for error in remarks.errors}  # a shifted row, or a failed formula, needs no second message
    for name, records in book.sheets.items():
        label = book.labels.get(name, name)
        for record in records:
            for field, message in record.errors:
                place = (label, record.line, SHEETS[name].column_of(field))
                if record.line and SHEETS[name].kind and book.lacks(name, field):
                    message += " " + _("(the file lacks this column, so the stored value stays)")
                if place not in reported and not (record.line and (label, record.line, "") in reported):
                    remarks.error(message, *place)
