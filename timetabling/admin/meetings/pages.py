"""Pick a published meeting from a list; cancel it, move it, or take that back."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from solver import SessionKey
from timetabling.actions.book import cancel_meeting, free_rooms, move_meeting, restore_meeting
from timetabling.actions.reschedule import end_of
from timetabling.admin.base.clock_fields import ClockField, settle_form
from timetabling.admin.base.navigation import list_url, page_url
from timetabling.admin.base.pages import render_page, show_refusal, term_page
from timetabling.admin.base.widgets import DateInput
from timetabling.common.errors import Refused
from timetabling.dates.collisions import published_meetings
from timetabling.dates.in_force import publications, version_on, versions_in_force
from timetabling.dates.meetings import Meeting, changed_by, meetings, usual_meeting
from timetabling.dates.shared_curricula import curriculum_overlaps, describe_overlaps
from timetabling.dates.weeks import shifted, today_in
from timetabling.dates.wording import change_text, labels_text, new_place_text, room_text, session_text
from timetabling.models import MeetingChange, Room, Term
from timetabling.models.base import NAME_LENGTH
from timetabling.published.spelling import Searchable, simplified, squeezed

VIEW = "timetabling.view_meetingchange"
WRITE = ("timetabling.add_meetingchange", "timetabling.change_meetingchange")
RESTORE = "timetabling.delete_meetingchange"
PAGE_SIZE = 100


class WeekForm(forms.Form):
    date = forms.DateField(label=gettext_lazy("Week of"), widget=DateInput, required=False)
    q = forms.CharField(label=gettext_lazy("Course, teacher, curriculum or room"), required=False, max_length=200)


class WhichMeeting(forms.Form):
    course = forms.CharField()
    number = forms.IntegerField(min_value=1, max_value=2**15 - 1)
    date = forms.DateField()


class CancelForm(forms.Form):
    note = forms.CharField(label=gettext_lazy("Note for students"), required=False, max_length=NAME_LENGTH)


class RoomChoice(forms.ModelChoiceField):
    def label_from_instance(self, room: Any) -> str:
        return room_text(room)


class MoveForm(CancelForm):
    new_date = forms.DateField(label=gettext_lazy("Date"), widget=DateInput)
    start = ClockField(label=gettext_lazy("Start"))
    end = ClockField(label=gettext_lazy("End"), required=False, help_text=gettext_lazy("Empty: as long as usual."))
    room = RoomChoice(Room.objects.none(), label=gettext_lazy("Room"), required=False)
    field_order = ["new_date", "start", "end", "room", "note"]

    def __init__(self, posted: Any, usual: Meeting, change: MeetingChange | None) -> None:
        initial = {"new_date": usual.date, "start": usual.start, "note": change and change.note}
        if change and change.new_date:
            initial |= {"new_date": change.new_date, "start": change.start, "end": change.end, "room": change.room_id}
        super().__init__(posted, initial=initial)
        room: Any = self.fields["room"]
        room.queryset = usual.term.institution.rooms.all()
        room.empty_label = _("As usual: %(room)s") % {"room": usual.room.with_code} if usual.room else _("No room")
        self.periods = usual.term.periods.all()

    def clean(self) -> None:
        settle_form(self, self.periods)


@term_page("meetings/", name="meetings", permission=VIEW)
def week_page(request: HttpRequest, term: Term) -> HttpResponseBase:
    context: dict[str, Any] = {
        "changes_url": list_url(request, "meetingchange", term),
        "bookings_url": list_url(request, "eventbooking", term),
        "free_rooms_url": page_url(request, "free_rooms", term=term.pk),
    }
    if versions := versions_in_force(publications(term)):
        form = WeekForm(request.GET)
        asked = form.cleaned_data if form.is_valid() else {}
        latest = versions[-1].calendar
        day = asked.get("date") or min(max(today_in(latest.time_zone), latest.starts_on), latest.ends_on)
        calendar = (version_on(versions, day) or versions[-1]).calendar
        first, text = calendar.week_start(day), asked.get("q", "")
        week = meetings(term, first, shifted(first, 6), vacated=True, versions=versions)
        page = Paginator([one for one in week if _mentions(one, text)], PAGE_SIZE).get_page(request.GET.get("page"))
        context |= {
            "form": form if form.errors else WeekForm(initial={"date": day, "q": text}),
            "week": {"first": first, "last": shifted(first, 6), "number": calendar.week_number(day)},
            "previous_week": shifted(first, -7).isoformat(),
            "next_week": shifted(first, 7).isoformat(),
            "page": page,
            "rows": [_row(request, meeting) for meeting in page],
        }
    return render_page(request, "timetabling/admin/meetings.html", context, title=_("Meetings"), term=term)


@term_page("meetings/one/", name="meeting", permission=VIEW, post=WRITE)
def meeting_page(request: HttpRequest, term: Term) -> HttpResponseBase:
    session, day = _requested_meeting(request)
    usual = usual_meeting(term, session, day)
    change = term.meeting_changes.filter(course_code=session.course, number=session.number, date=day).first()
    if usual is None and change is None:
        raise Refused(_("The published timetable has no such meeting."))
    context: dict[str, Any] = {
        "change": change and change_text(change),
        "note": change and change.note,
        "cancelled": change and not change.new_date,
        "week_url": page_url(request, "term_meetings", term.pk, date=day),
        "restore_url": request.user.has_perm(RESTORE) and meeting_url(request, term.pk, session, day, "term_restore"),
    }
    if usual:
        context["usual"] = _row(request, usual)
        if request.user.has_perms(WRITE):
            pressed = request.POST.get("action")
            cancel = CancelForm(
                request.POST if pressed == "cancel" else None, auto_id="cancel_%s", initial={"note": context["note"]}
            )
            move = MoveForm(request.POST if pressed == "move" else None, usual, change)
            if _cancelled(request, usual, cancel) or _moved(request, usual, move):
                return redirect(context["week_url"])
            context |= {"cancel_form": cancel, "move_form": move, "free": _free_then(usual, move)}
    title = session_text(usual.session) if usual else str(session)
    return render_page(request, "timetabling/admin/meeting.html", context, title=title, term=term)


@term_page("meetings/restore/", name="restore", permission=VIEW, post=RESTORE)
def restore_page(request: HttpRequest, term: Term) -> HttpResponseBase:
    session, day = _requested_meeting(request)
    if request.method == "POST":
        try:
            restore_meeting(term, session, day, user=request.user)
        except Refused as refusal:
            show_refusal(request, refusal)
        else:
            messages.success(request, _("The change to %(session)s is taken back.") % {"session": session})
            return redirect(page_url(request, "term_meetings", term.pk, date=day))
    return redirect(meeting_url(request, term.pk, session, day))


def _cancelled(request: HttpRequest, usual: Meeting, form: CancelForm) -> bool:
    if form.is_valid():
        change = cancel_meeting(usual.term, usual.session.key, usual.date, user=request.user, **form.cleaned_data)
        messages.success(request, f"{change_text(change)}.")
    return form.is_valid()


def _moved(request: HttpRequest, usual: Meeting, form: MoveForm) -> bool:
    if not form.is_valid() or "look" in request.POST:
        return False
    try:
        change = move_meeting(usual.term, usual.session.key, usual.date, user=request.user, **form.cleaned_data)
    except Refused as refusal:
        show_refusal(request, refusal)
        return False
    messages.success(request, f"{change_text(change)}.")
    day = form.cleaned_data["new_date"]
    if (version := version_on(versions_in_force(publications(usual.term)), day)) and (
        day not in version.calendar.teaching_dates
    ):
        messages.warning(request, _("The new date is a holiday or no teaching day."))
    if day < today_in(usual.term.time_zone):
        messages.warning(request, _("The new date has passed already."))
    others = published_meetings(usual.term.institution_id, day, day, but=usual.term)
    for line in describe_overlaps(curriculum_overlaps(changed_by(usual, change)[-1:], others)):
        messages.warning(request, line)
    return True


def _free_then(usual: Meeting, form: MoveForm) -> list[str] | None:
    if not form.is_valid():
        return None
    wish = form.cleaned_data
    try:
        end = wish["end"] or end_of(usual, wish["start"])
        rooms = free_rooms(usual.term.institution, wish["new_date"], wish["start"], end, moving=usual)
    except Refused:  # the attempt to move has said why, or will
        return None
    return [room_text(room) for room in rooms]


def _requested_meeting(request: HttpRequest) -> tuple[SessionKey, date]:
    form = WhichMeeting(request.GET)
    if not form.is_valid():
        raise Refused(_("Pick a meeting from the list of meetings."))
    return SessionKey(form.cleaned_data["course"], form.cleaned_data["number"]), form.cleaned_data["date"]


def meeting_url(request: HttpRequest, term_id: int, session: SessionKey, day: date, name: str = "term_meeting") -> str:
    return page_url(request, name, term_id, course=session.course, number=session.number, date=day)


def _mentions(meeting: Meeting, text: str) -> bool:
    if not text:
        return True
    session = meeting.session
    records = filter(None, (session.course, meeting.room, *session.teachers, *session.curricula))
    texts = Searchable(*(word for record in records for word in record), *sorted(session.subgroups))
    return all(texts.holds(word, squeezed(word)) for word in simplified(text).split())


def _row(request: HttpRequest, meeting: Meeting) -> dict[str, Any]:
    return {
        "meeting": meeting,
        "session": session_text(meeting.session),
        "teachers": labels_text(meeting.session.teachers),
        "curricula": labels_text(meeting.session.curricula),
        "new_place": meeting.change and new_place_text(meeting.change),
        "url": meeting_url(request, meeting.term.pk, meeting.session.key, meeting.usual_date),
    }
