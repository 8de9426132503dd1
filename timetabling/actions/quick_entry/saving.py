from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from timetabling.actions.save_record import Links, Saved, save_record
from timetabling.common.errors import Refused
from timetabling.models import Term


def save_or_refuse(record: Any, links: Links, user: Any, log_in: Term | None = None) -> Saved:
    """Among many records, a fault has to say whose it is."""
    try:
        return save_record(record, links, user=user, log_in=log_in)
    except ValidationError as error:
        text = _("Nothing was saved, because of the %(kind)s %(code)s.")
        raise Refused(text % {"kind": record._meta.verbose_name, "code": record.code}, error.messages) from None
