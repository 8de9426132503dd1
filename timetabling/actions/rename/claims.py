"""What `was` asks for, given the codes that exist and the renamings so far."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from timetabling.models import Institution, Term
from timetabling.store.codes import codes_of
from timetabling.store.former_codes import FormerCodes, former_codes
from timetabling.store.sheet_types import SheetType
from timetabling.validation.records import Record, read_code
from timetabling.validation.text import Codes, fold


def read_new_code(sheet: SheetType, text: str) -> str:
    """Raises ValueError unless a new record of this sheet could have it."""
    record = Record({"code": text})
    if sheet.check:
        sheet.check(record)
    for field, message in record.errors:
        if field == "code":
            raise ValueError(message)
    return record["code"]


def code_in_use(code: str) -> str:
    return _("the code %(code)s is in use already, and two records cannot be merged") % {"code": code}


class Claims:
    """`wanted` has the former code that each code claims. What was done before is not done again."""

    def __init__(self, sheet: SheetType, owner: Term | Institution | None, wanted: Mapping[str, str]) -> None:
        self.stored, self.history = Codes((), ""), FormerCodes()
        if owner is not None and owner.pk:
            self.stored = codes_of(getattr(owner, sheet.name).all())
            self.history = former_codes(owner)[sheet.kind]
        self.renames: dict[str, str] = {}  # by stored code
        self.newcomers: dict[str, str] = {}  # by former code, where neither that nor the new one is stored
        self.errors: dict[str, str] = {}  # by the code that claims
        self._seem_done: dict[str, tuple[str, str]] = {}  # by stored code: the source, and the code as written
        self._claimants: dict[str, str] = {}
        for code, was in wanted.items():
            try:
                self._consider(code, read_code(was))
            except ValueError as error:
                self.errors[code] = str(error)
        self._refill_vacated()
        for source, code in self.renames.items():
            holder = self.stored.get(code)
            if holder and holder != source and holder not in self.renames:
                self.errors[code] = code_in_use(holder)

    def _consider(self, code: str, was: str) -> None:
        claimant = self._claimants.setdefault(fold(was), code)
        if claimant != code:
            text = _("%(other)s was %(was)s too; only one can keep its places")
            raise ValueError(text % {"other": claimant, "was": was})
        source, holder, successor = self.stored.get(was), self.stored.get(code), self.history.successor(was)
        if source == code:
            return
        if source and holder and holder != source and successor == holder:
            self._seem_done[holder] = source, code
        elif source:
            self.renames[source] = code
        elif successor and successor in self.stored and not holder:
            text = _("%(was)s has been renamed to %(now)s since; write that")
            raise ValueError(text % {"was": was, "now": successor})
        elif not holder and fold(was) != fold(code):
            self.newcomers[was] = code

    def _refill_vacated(self) -> None:
        """If a code's holder moves on, a claim to it is new, though an earlier holder came by the same way."""
        vacated = list(self.renames)
        while vacated:
            if claim := self._seem_done.pop(vacated.pop(), None):
                source, code = claim
                self.renames[source] = code
                vacated.append(source)
