"""A calendar feed for each page."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils import translation
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _

from timetabling.access.readers import login_is_required
from timetabling.common.garbage import collection_paused
from timetabling.files.ical import write_calendar
from timetabling.public.access import feed_language, is_feed_key, public
from timetabling.public.choices import Unanswerable, chosen_records, find_published, find_record
from timetabling.public.kept import respond_once
from timetabling.published.directory import DirectoryEntry, selection_of
from timetabling.published.recent import recently
from timetabling.published.term import PublishedTerm
from timetabling.store.change_marks import REVISIONS, read_mark


@public
def feed(request: HttpRequest, term: str, kind: str = "", code: str = "") -> HttpResponseBase:
    """Of one record, or of a personal timetable."""
    with translation.override(feed_language(request.GET.get("lang"))):
        try:
            _admit(request)
            published = find_published(term)
            records = [find_record(published, kind, code)] if kind else chosen_records(published, request.GET).records
            if not records:
                raise Unanswerable(_("This address names no curriculum, course, teacher or room of the term."))
        except Unanswerable as error:
            return HttpResponse(error.message, content_type="text/plain; charset=utf-8", status=error.status)
        return _calendar(request, published, records)


def _admit(request: HttpRequest) -> None:
    if login_is_required() and not (is_feed_key(request.GET.get("key", "")) or request.user.is_authenticated):
        raise Unanswerable(_("Log in, and copy this calendar’s address from its page again."), status=403)


def _calendar(request: HttpRequest, published: PublishedTerm, records: list[DirectoryEntry]) -> HttpResponseBase:
    title = records[0].title if len(records) == 1 else _("My timetable")
    filename = slugify(f"{published.term.code} {records[0].code if len(records) == 1 else ''}") or "timetable"
    headers = {"Content-Disposition": content_disposition_header(False, f"{filename}.ics")}
    selection = selection_of(records)

    def situation() -> object:
        # A change that is taken back restores the stamps, but not the events' revision marks.
        revisions = recently(published.term.code, read_mark, REVISIONS)
        return selection, translation.get_language(), published.stamps_for(selection), revisions

    @collection_paused()
    def write() -> bytes:
        return write_calendar(f"{title} · {published.term.label}", published.events(selection))

    response = HttpResponse(content_type="text/calendar; charset=utf-8", headers=headers)
    return respond_once(request, response, situation, write)
