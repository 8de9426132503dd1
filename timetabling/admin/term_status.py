"""Where a term stands, and what to do next."""

from dataclasses import dataclass
from typing import NamedTuple

from django.http import HttpRequest
from django.utils.translation import gettext as _

from solver.preview import is_complete
from timetabling.absences.hits import absence_text
from timetabling.absences.unsettled import unsettled_of_term
from timetabling.access import rights
from timetabling.actions.check import Finding, check_term
from timetabling.admin.base.navigation import Link, list_url, page_url, students_url
from timetabling.common.errors import Refused
from timetabling.dates.in_force import InForce, present_and_waiting, publications, versions_in_force
from timetabling.models import Run, Term, Timetable
from timetabling.quick_entry.actions.suggested_rules import has_wishes
from timetabling.quick_entry.admin.first_steps import NextStep, entry_step
from timetabling.quick_entry.admin.links import quick_way
from timetabling.runs.actions import settle_abandoned_runs
from timetabling.runs.admin.after_incomplete import instead_of_a_repair, worth_repairing
from timetabling.sections.admin.clashes import clashes_step
from timetabling.solver_input.occupancy import with_taken
from timetabling.store.seats import seated
from timetabling.store.sheets import SHEETS
from timetabling.store.term_data import TermData, load_term
from timetabling.store.timetables import freezes_the_same, open_draft, read_layout


class Version(NamedTuple):
    """A timetable, judged by today's data."""

    timetable: Timetable
    changed: bool  # the term has, since the timetable was made
    complete: bool
    outdated: bool  # publishing it again would show students something else


@dataclass(frozen=True)
class TermStatus:
    term: Term
    counts: dict[str, int]  # by model name
    sessions: int | None  # None if the data cannot be read
    findings: list[Finding]
    run: Run | None
    draft: Version | None
    published: Version | None  # the one published last
    in_force: list[InForce]  # the one that students have today, then any that wait

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_error]


def term_status(term: Term) -> TermStatus:
    settle_abandoned_runs(term)
    run = term.runs.first()
    counts = {}
    for name, sheet in SHEETS.items():
        if name != "term":
            counts[str(sheet.model._meta.model_name)] = getattr(term, name).count()
    published = term.timetables.filter(status=Timetable.Status.PUBLISHED).first()
    draft = open_draft(term)
    in_force = present_and_waiting(versions_in_force(publications(term)))
    try:
        data = with_taken(load_term(term))
    except Refused as refusal:
        findings = [Finding(str(refusal), True)]
        return TermStatus(term, counts, None, findings, run, _unfit(draft), _unfit(published), in_force)
    latest, pins = term.timetables.first(), None  # a solve keeps its pins
    if latest and latest.sessions.filter(pinned=True).exists():
        pins = read_layout(latest, data)
    return TermStatus(
        term=term,
        counts=counts,
        sessions=len(data.problem.sessions),
        findings=check_term(data, pins),
        run=run,
        draft=_judged(draft, data),
        published=_judged(published, data),
        in_force=in_force,
    )


def _unfit(timetable: Timetable | None) -> Version | None:
    """The term's data cannot be read, so no timetable fits it."""
    if timetable is None:
        return None
    return Version(timetable, changed=True, complete=False, outdated=True)


def _judged(timetable: Timetable | None, data: TermData) -> Version | None:
    if timetable is None:
        return None
    if timetable.term_fingerprint == data.fingerprint:
        if timetable.complete and _is_blacked_out(timetable, data):
            return Version(timetable, changed=True, complete=False, outdated=False)
        return Version(timetable, False, timetable.complete, False)
    placements = read_layout(timetable, data).placements
    complete = is_complete(seated(data, timetable, placements).problem, placements)
    return Version(timetable, True, complete, not freezes_the_same(timetable, data, placements))


def _is_blacked_out(timetable: Timetable, data: TermData) -> bool:
    """Absences are not in the fingerprint, as they are no part of the term's data."""
    problem = data.problem
    if not any(blackout.forbids for blackout in problem.blackouts):
        return False
    placements = read_layout(timetable, data).placements
    for key, place in placements.items():
        if any(blackout.forbids for blackout in problem.blackouts_at(key, place)):
            return True
    return False


def absences_to_settle(request: HttpRequest, term: Term) -> list[tuple[Link, int]]:
    """Each with the number of this term's meetings that it still hits."""
    if not rights.may_some(request.user, "view_absence", term):
        return []
    absences = []
    for absence, meetings in unsettled_of_term(term).items():
        url = page_url(request, "absence_settle", absence.pk, term=term.pk)
        absences.append((Link(absence_text(absence), url), len(meetings)))
    return absences


def next_step(request: HttpRequest, status: TermStatus) -> NextStep:
    step = entry_step(request, status.term) or _data_step(request, status) or _timetable_step(request, status)
    return step._replace(links=[link for link in step.links if link.url])


def _data_step(request: HttpRequest, status: TermStatus) -> NextStep | None:
    term = status.term
    if status.run and status.run.active:
        follow = Link(_("Follow the run"), page_url(request, "run_change", status.run.pk))
        if status.run.status == Run.Status.QUEUED:
            return NextStep(
                "info", _("A run is waiting to begin"), _("Its page says what it is waiting for."), [follow]
            )
        return NextStep("info", _("The term is being solved"), _("You can watch the run, or stop it early."), [follow])
    if status.draft and not status.draft.complete and (step := clashes_step(request, status.draft.timetable)):
        return step
    if status.errors:
        text = _("As things stand, no timetable is possible. Each finding leads to what needs changing.")
        checks = Link(_("See the findings"), page_url(request, "term_check", term.pk))
        return NextStep("bad", _("Mend what the checks found"), text, [checks])
    return None


def _timetable_step(request: HttpRequest, status: TermStatus) -> NextStep:
    term = status.term
    if status.draft:
        return _draft_step(request, status.draft)
    if status.published:
        waiting = None
        if len(status.in_force) > 1:
            waiting = status.in_force[-1]
        return _published_step(request, status.published, waiting)
    # An incomplete run without a draft was refused by the checks, and they pass now.
    if (run := status.run) and run.status in (Run.Status.FAILED, Run.Status.STOPPED):
        links = [
            Link(_("Solve again"), page_url(request, "term_solve", term.pk)),
            Link(_("See the run"), page_url(request, "run_change", run.pk)),
        ]
        return NextStep("warn", _("The last run gave no timetable"), run.message, links)
    links = [
        Link(_("Solve"), page_url(request, "term_solve", term.pk)),
        Link(_("Mark who is unavailable"), page_url(request, "term_availability", term.pk)),
        Link(_("Review the rules"), list_url(request, "rule", term)),
    ]
    text = _("The checks find nothing in the way. Solving makes a draft.")
    if not has_wishes(term):
        text += " " + _("The term has no soft rules yet, so the solver will not mind gaps or long days.")
        links.insert(1, quick_way(request, "rule", term))
    return NextStep("info", _("Solve"), text, links)


def _draft_step(request: HttpRequest, draft: Version) -> NextStep:
    timetable = draft.timetable
    grid = Link(_("Open the week grid"), page_url(request, "timetable_edit", timetable.pk))
    if draft.complete and timetable.term.is_scenario:
        compare = Link(_("Compare and adopt"), page_url(request, "term_adopt", timetable.term_id))
        text = _("Its draft meets every hard rule. Change what you want to try, then compare it with the original.")
        return NextStep("info", _("Compare the scenario"), text, [compare, grid])
    if draft.complete:
        publish = Link(_("Review and publish"), page_url(request, "timetable_publish", timetable.pk))
        text = _("It meets every hard rule. Adjust it by hand if you like; students see it once it is published.")
        return NextStep("info", _("Publish the draft"), text, [publish, grid])
    faults = Link(_("See what is wrong"), page_url(request, "timetable_score", timetable.pk))
    if way_on := instead_of_a_repair(request, timetable):
        return NextStep("warn", way_on.title, way_on.text, [*way_on.links, grid, faults])
    if draft.changed:
        text = _("The term has changed, and the draft no longer fits it. A repair moves as few sessions as it can.")
    else:
        text = _("The draft leaves sessions unplaced or breaks a hard rule, so it cannot be published.")
    return NextStep("warn", _("Repair the draft"), text, [_repair(request, worth_repairing(timetable)), faults, grid])


def _published_step(request: HttpRequest, published: Version, waiting: InForce | None) -> NextStep:
    timetable = published.timetable
    if not published.complete:
        text = _("The term has changed, and what is published no longer fits it. A repair makes a draft to review.")
        faults = Link(_("See what is wrong"), page_url(request, "timetable_score", timetable.pk))
        return NextStep("warn", _("Repair the timetable"), text, [_repair(request, timetable), faults])
    if published.outdated:
        text = _("No session needs to move, but students do not see the latest changes to the term yet.")
        query = {}
        if waiting:  # it keeps its date, or it would be brought forward
            query["effective"] = waiting.first.isoformat()
        again = Link(_("Review and publish"), page_url(request, "timetable_publish", timetable.pk, **query))
        return NextStep("warn", _("Publish the changes"), text, [again])
    links = [
        Link(_("See what students see"), students_url(timetable.term)),
        Link(_("Cancel or move a meeting"), page_url(request, "term_meetings", timetable.term_id)),
        Link(_("Enter an absence or a closure"), page_url(request, "absence_add", term=timetable.term_id)),
    ]
    return NextStep(
        "good", _("The timetable is published"), _("Students and teachers can see it and subscribe."), links
    )


def _repair(request: HttpRequest, timetable: Timetable) -> Link:
    return Link(_("Repair"), page_url(request, "term_solve", timetable.term_id, **{"from": timetable.pk}))
