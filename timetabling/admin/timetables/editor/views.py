from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from solver.problem import Owner
from timetabling.actions.edit import OpenTimetable, StaleEdit, bring_up_to_date, copy_as_draft, open_sheet
from timetabling.admin.base.navigation import page_url
from timetabling.admin.base.pages import render_page, timetable_page
from timetabling.admin.base.widgets import as_id
from timetabling.admin.timetables.editor.board import board
from timetabling.admin.timetables.editor.focus import KINDS, choices, grid_query
from timetabling.admin.timetables.editor.offers import Offers
from timetabling.admin.timetables.editor.protocol import perform, session_key, whole_number
from timetabling.common.errors import Refused
from timetabling.dates.weeks import Calendar
from timetabling.explain.words import signed
from timetabling.models import Timetable
from timetabling.store.database import consistent_reads

VIEW, CHANGE = "timetabling.view_timetable", "timetabling.change_timetable"


@timetable_page("edit/", name="edit", permission=VIEW, post=CHANGE)
def week_grid(request: HttpRequest, timetable: Timetable) -> HttpResponseBase:
    focus = _focus(request)
    if request.method == "POST":
        shown = _copy_or_update(request, timetable)
        return redirect(page_url(request, "timetable_edit", shown.pk) + grid_query(focus, week=_week(request, shown)))
    with consistent_reads():
        sheet = open_sheet(timetable)
        owners, week = choices(sheet, focus.kind), _week(request, sheet.timetable)
        if not owners and "kind" not in request.GET:  # a term need have no curricula
            focus, owners = Owner("course", ""), choices(sheet, "course")
        codes = [owner.code for owner in owners]
        if codes and focus.code not in codes:
            if focus.code:
                messages.warning(request, _("This timetable has nothing for “%(code)s”.") % {"code": focus.code[:100]})
            focus = Owner(focus.kind, codes[0])
        context = _board(request, sheet, focus) | {"kinds": KINDS, "kind_name": KINDS[focus.kind], "owners": owners}
        if sheet.data.problem.names_weeks or week:
            context["weeks"] = Calendar.of(sheet.timetable).weeks
    if len(codes) > 1:
        position = codes.index(focus.code)
        for name, step in (("previous", -1), ("next", 1)):
            context[name] = grid_query(Owner(focus.kind, codes[(position + step) % len(codes)]), week=week)
    template = "timetabling/admin/editor/page.html"
    return render_page(request, template, context, title=_("Week grid"), timetable=sheet.timetable)


@timetable_page("edit/session/", name="edit_session", permission=(VIEW, CHANGE))
def session(request: HttpRequest, timetable: Timetable) -> HttpResponseBase:
    """GET picks a session up, and answers with all that can be done with it. POST does one such thing."""
    focus = _focus(request)
    try:
        revision = whole_number(request.GET.get("revision", ""))
        if request.method != "POST":
            return JsonResponse(_picked_up(request, timetable, revision, focus))
        edited = perform(timetable, revision, request.POST.get("edit", ""), request.user)
    except Refused as refusal:
        answer = {"error": refusal.message, "details": refusal.details}
        if not isinstance(refusal, StaleEdit):
            return JsonResponse(answer, status=400)
        with consistent_reads():
            return JsonResponse(answer | {"board": _board_html(request, open_sheet(timetable), focus)}, status=409)
    return JsonResponse(
        {
            "sessions": [str(key) for key in edited.sessions],
            "text": edited.text,
            "change": signed(edited.penalty) if edited.penalty else "",
            "undo": edited.undo,
            "board": _board_html(request, edited.sheet, focus),
        }
    )


def _focus(request: HttpRequest) -> Owner:
    kind = request.GET.get("kind", "")
    return Owner(kind if kind in KINDS else "curriculum", request.GET.get("code", ""))


def _week(request: HttpRequest, timetable: Timetable) -> int | None:
    """None, for the typical week, unless the address names one that the timetable has."""
    week = as_id(request.GET.get("week"))
    return week if week in Calendar.of(timetable).all_weeks else None


def _copy_or_update(request: HttpRequest, timetable: Timetable) -> Timetable:
    if "copy" in request.POST:
        timetable = copy_as_draft(timetable, user=request.user)
        messages.success(request, _("This is a new draft. Students see none of it until it is published."))
    elif "update" in request.POST:
        timetable = bring_up_to_date(timetable, user=request.user)
        messages.success(request, _("The draft now follows the term as it is today."))
    return timetable


def _picked_up(request: HttpRequest, timetable: Timetable, revision: int, focus: Owner) -> dict[str, Any]:
    key, sheet = session_key(request.GET.get("session", "")), open_sheet(timetable)
    sheet.require_editable(revision)
    sheet.require_session(key)
    offers = Offers(sheet, key, focus)
    panel = render_to_string("timetabling/admin/editor/panel.html", offers.panel())
    return {"places": offers.places(), "swaps": offers.swaps(), "panel": panel}


def _board(request: HttpRequest, sheet: OpenTimetable, focus: Owner) -> dict[str, Any]:
    may_change = request.user.has_perm(CHANGE)
    week = _week(request, sheet.timetable)
    return board(sheet, focus, week) | {
        "week": week,
        "may_change": may_change,
        "editing": may_change and sheet.editable,
        "score_url": page_url(request, "timetable_score", sheet.timetable.pk),
        "session_url": page_url(request, "timetable_edit_session", sheet.timetable.pk),
        "repair_url": page_url(request, "term_solve", sheet.timetable.term_id, **{"from": sheet.timetable.pk}),
    }


def _board_html(request: HttpRequest, sheet: OpenTimetable, focus: Owner) -> str:
    return render_to_string("timetabling/admin/editor/board.html", _board(request, sheet, focus), request)
