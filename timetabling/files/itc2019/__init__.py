"""Reads an ITC-2019 problem as a workbook: XML, then what it says, then rows."""

from pathlib import Path

from django.utils.translation import gettext as _

from timetabling.common.errors import Refused
from timetabling.common.notation import WEEKDAYS, join_list
from timetabling.files.default_calendar import default_dates
from timetabling.files.itc2019.document import Document
from timetabling.files.itc2019.elements import Malformed, parse_xml
from timetabling.files.itc2019.sheets import SheetMaker
from timetabling.files.workbook.remarks import Remarks
from timetabling.files.workbook.sheets import Workbook
from timetabling.validation.limits import CODE_LENGTH, NAME_LENGTH
from timetabling.validation.records import Record
from timetabling.validation.text import short, tidy

ITC_2019_SUFFIX = ".xml"


def read_itc_2019(path: Path, code: str | None, encoding: str | None, remarks: Remarks) -> Workbook:
    root, file = parse_xml(path, encoding), tidy(path.name)
    if root.tag != "problem":
        raise Refused(_not_a_problem(root.tag) % {"file": file, "tag": short(root.tag)})
    try:
        document = Document(root)
        sheets = SheetMaker(document).sheets()
    except Malformed as error:
        raise error.refusal(path) from None
    text = _("the file has no dates, so a new term runs for its %(count)s weeks from this Monday")
    remarks.note(text % {"count": document.weeks}, file)
    if root.all("solution"):
        remarks.note(_("it also holds a solution; import the same file as a timetable to take that"), file)
    code = code or path.stem
    term = {"code": code, "days": join_list(WEEKDAYS[: document.days]), "institution": f"itc-{code}"[:CODE_LENGTH]}
    sheets = {"term": [Record(term)], **sheets}
    new_term = default_dates(document.weeks) | {"name": document.name[:NAME_LENGTH]}
    return Workbook(sheets, dict.fromkeys(sheets, file), new_term=new_term, ignores_seats=True)


def _not_a_problem(tag: str) -> str:
    if tag == "solution":
        return _("%(file)s is an ITC-2019 solution. Import its problem first, and then this file as a timetable.")
    if tag.lower() == "fet":
        return _("%(file)s is a FET file. End its name with .fet.")
    return _("%(file)s is not an ITC-2019 problem: it holds <%(tag)s> in place of <problem>.")
