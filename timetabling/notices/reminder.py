"""The e-mail that asks a teacher for their availability."""

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from timetabling.common.formats import Formats
from timetabling.models import Survey, Teacher
from timetabling.notices.outbox import Letter


def reminder_letter(survey: Survey, teacher: Teacher, page: str) -> Letter:
    names = {"name": teacher.label, "term": survey.term.label}
    paragraphs = [
        _("Dear %(name)s,") % names,
        _("Please tell the timetabling office when you cannot teach in %(term)s, and when you would rather not:")
        % names,
        page,
    ]
    if survey.last_day:
        last_day = Formats(get_language() or "en").long_date(survey.last_day)
        paragraphs.append(_("You can answer until the end of %(date)s.") % {"date": last_day})
    if survey.message:
        paragraphs.append(survey.message)
    subject = _("When can you teach in %(term)s?") % names
    return Letter(teacher.email, teacher.label, subject, "\n\n".join(paragraphs) + "\n")
