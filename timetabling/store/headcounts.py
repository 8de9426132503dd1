"""How many students curricula have, counted as the solver does, without loading the whole term."""

from collections.abc import Collection

from solver.splits import Hierarchy
from timetabling.models import Term
from timetabling.store.problem import build_curricula
from timetabling.store.rows import read_rows
from timetabling.store.sheets import SHEETS


class Headcounts:
    """Raises Refused if the term's splits make too many combinations."""

    def __init__(self, term: Term) -> None:
        curricula = build_curricula(read_rows(SHEETS["curricula"], term.curricula.all()))
        self.hierarchy = Hierarchy(curricula)
        self._sizes = {curriculum.code: curriculum.students for curriculum in curricula}

    def of(self, codes: Collection[str]) -> int:
        """0 if nobody has said."""
        return self.hierarchy.students(codes, self._sizes)
