"""One attempt: load the term, check it, and search."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

import solver
from solver import Progress
from solver.problem import Placements, Seats
from solver.subproblem import Subproblem
from timetabling.actions.check import check_term
from timetabling.models import Attempt, Run
from timetabling.runs.actions.department import DepartmentShare, only
from timetabling.runs.actions.heartbeat import reconnecting
from timetabling.runs.actions.keeping import (
    freed_for_retiming,
    near_usual_buildings,
    sessions_to_retime,
    with_times_pinned,
)
from timetabling.runs.actions.options import SolveOptions
from timetabling.runs.actions.outcome import Outcome, count_changes, placement_rows, seat_lists
from timetabling.runs.actions.watch import Watch
from timetabling.solver_input.occupancy import with_taken
from timetabling.store.enrolled_sizes import with_sizes_as_limits
from timetabling.store.former_places import with_former_places
from timetabling.store.layout import Pin
from timetabling.store.seats import latest_seat_change, pins_of, seated, with_seats
from timetabling.store.term_data import TermData, load_term
from timetabling.store.timetables import Layout, find_timetable, read_layout


def search(attempt: Attempt, on_progress: Callable[[Progress], None], should_stop: Callable[[], bool]) -> Outcome:
    options = SolveOptions(**attempt.run.options)
    data, layout = reconnecting(lambda: _load(attempt.run, options))
    seats_seen = reconnecting(lambda: latest_seat_change(data.term))
    data = reconnecting(lambda: _with_seats(data, attempt.run, options))
    problem, standing = with_sizes_as_limits(data.problem), {}
    if options.rooms_only:
        problem = near_usual_buildings(problem, data, layout.placements)
    if share := reconnecting(lambda: DepartmentShare.of(attempt.run, data)):
        problem = Subproblem.of(problem, share.own, share.others.placements)
        layout, standing = only(layout, share.own), problem.standing
    pins, left_out = layout.pinned, {}  # the result keeps these, whatever the search is told
    if options.rooms_only:
        layout = with_times_pinned(layout)
    elif options.retime is not None:
        own = sessions_to_retime(data, options.retime)
        problem, layout = freed_for_retiming(problem, layout, own)
        problem = Subproblem.of(problem, own, layout.placements)
        left_out = {key: place for key, place in layout.placements.items() if key not in problem.sessions}
        layout, standing = only(layout, own), problem.standing
    findings = reconnecting(lambda: check_term(data, layout, problem))
    warnings = [finding.text for finding in findings if not finding.is_error]
    counts = dict.fromkeys(("sessions", "unplaced"), len(data.problem.sessions))  # until the search places some
    if errors := [finding.text for finding in findings if finding.is_error]:
        return Outcome(
            Run.Status.INCOMPLETE, _("The checks prove that there is no timetable."), errors, warnings, counts
        )

    repair = options.start_from is not None
    start = layout.placements | standing
    change_penalty = options.change_penalty
    if start and not repair:  # it starts only from pins and others' sessions, and has nothing to stay close to
        change_penalty = 0
    elif options.retime is not None and change_penalty is None:  # a session moves if that gains anything
        change_penalty = 1
    solve = partial(
        solver.solve,
        problem,
        time_limit=options.time_limit,
        iterations=options.iterations,
        seed=attempt.seed,
        workers=options.workers,
        method=options.method,
        start=start if start or repair else None,
        pinned={*layout.pinned_places(Pin.BOTH), *standing},
        pinned_times=layout.pinned_places(Pin.TIME),
        pinned_rooms=layout.pinned_places(Pin.ROOM),
        rooms_only=options.rooms_only,
        change_penalty=change_penalty,
    )
    known: dict[str, Any] = {"warnings": warnings, "fingerprint": data.fingerprint, "seats_seen": seats_seen}

    def so_far(placements: Placements, seats: Seats, progress: Progress) -> Outcome:
        changes = count_changes(problem, start, placements) if repair else {}
        rows = placement_rows({**left_out, **placements}, pins)
        outcome = Outcome.so_far(rows, progress, attempt.seed, changes, options.change_penalty, **known)
        return replace(outcome, seats=seat_lists(seats))

    result = Watch(attempt, on_progress, should_stop, so_far).over(solve)
    if result is None or (result.stopped and not result.placements):
        return Outcome(Run.Status.STOPPED, _("Stopped before the search began."), warnings=warnings, figures=counts)
    result = replace(result, placements=left_out | result.placements)
    return Outcome.of(result, pins, options.change_penalty, repair, **known)


def _load(run: Run, options: SolveOptions) -> tuple[TermData, Layout]:
    data = with_taken(load_term(run.term, afresh=True))
    if options.start_from is not None:
        start = find_timetable(run.term, options.start_from)
        return data, with_former_places(start, read_layout(start, data), data)
    if run.start and options.keep_pins:
        layout = read_layout(run.start, data)
        return data, only(layout, layout.pinned)
    return data, Layout({}, {})


def _with_seats(data: TermData, run: Run, options: SolveOptions) -> TermData:
    """A repair begins with its timetable's seats. A department's run moves no student, as they have others' courses."""
    if not data.problem.students:
        return data
    if run.start is None or (options.start_from is None and not options.department):
        return with_seats(data, {}, pins_of(data.term))
    data = seated(data, run.start, read_layout(run.start, data).placements)
    if options.department:
        seats = data.problem.seats
        return with_seats(data, seats, frozenset((student, course) for student in seats for course in seats[student]))
    return data
