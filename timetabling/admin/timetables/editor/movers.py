"""Which sessions this user may move, for the cards and the offers. The edit action decides for itself."""

from typing import Any

from django.utils.translation import gettext as _

from solver import SessionKey
from timetabling.access import rights
from timetabling.access.keepers import Register
from timetabling.actions.edit import CHANGE
from timetabling.models import Timetable


class Mover:
    def __init__(self, user: Any, timetable: Timetable) -> None:
        self.user, self.term = user, timetable.term
        self.may_change = rights.may_some(user, CHANGE, timetable)
        self._is_confined = self.may_change and not rights.may(user, CHANGE, timetable)
        self._register = Register()
        self._notes: dict[frozenset[int | None], str] = {}

    def kept_by_others(self, key: SessionKey) -> str:
        """A few words that say whose it is. Empty if it is theirs, or if they may change nothing anyway."""
        if not self._is_confined:
            return ""
        keepers = frozenset(self._register.of_code(self.term, "course", key.course))
        if keepers not in self._notes:
            self._notes[keepers] = ""
            if not rights.may_for(self.user, CHANGE, self.term, "course", key.course, self._register):
                self._notes[keepers] = _("Looked after by %(keepers)s") % {"keepers": rights.keeper_names(set(keepers))}
        return self._notes[keepers]
