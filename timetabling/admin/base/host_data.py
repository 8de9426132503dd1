"""What a list and a form show of records that a host project owns."""

from django import forms
from django.db.models import Model
from django.utils.translation import gettext as _

from timetabling.store.host_columns import host_columns, host_fields, host_name, host_owns_rows
from timetabling.store.sheets import SHEETS_BY_MODEL


def host_decides_rows(model: type[Model]) -> bool:
    sheet = SHEETS_BY_MODEL.get(model)
    return sheet is not None and host_owns_rows(sheet)


def host_note(model: type[Model]) -> str:
    sheet = SHEETS_BY_MODEL.get(model)
    if sheet is None or not host_columns(sheet):
        return ""
    columns = host_columns(sheet)
    words = {"host": host_name(), "columns": ", ".join(column.name for column in columns)}
    if len(columns) == len(sheet.columns):
        return _("These come from %(host)s, and are changed there.") % words
    return _("From %(host)s, and changed there: %(columns)s.") % words


def lock_host_fields(form: forms.BaseModelForm) -> None:
    """A new record has nothing from the host yet, so its form stays open."""
    sheet = SHEETS_BY_MODEL.get(type(form.instance))
    if sheet is None or form.instance.pk is None:
        return
    for name in host_fields(sheet):
        if name in form.fields:
            field = form.fields[name]
            field.disabled, field.required = True, False
            field.help_text = _("From %(host)s.") % {"host": host_name()}
