"""How many students curricula have, counted as the solver does, without loading the whole term."""

from collections import defaultdict
from collections.abc import Collection

from solver.splits import Hierarchy
from timetabling.models import Curriculum, Term
from timetabling.store.problem import build_curricula
from timetabling.store.rows import Row, read_rows
from timetabling.store.sheets import SHEETS


class Headcounts:
    def __init__(self, rows: list[Row]) -> None:
        curricula = build_curricula(rows)
        self.hierarchy = Hierarchy(curricula)
        self._sizes = {curriculum.code: curriculum.students for curriculum in curricula}

    def of(self, codes: Collection[str]) -> int:
        """0 if nobody has said."""
        return self.hierarchy.students(codes, self._sizes)


def headcounts_by_term(term_ids: Collection[int]) -> dict[int, Headcounts]:
    """In a fixed number of queries. Raises Refused if a term's splits make too many combinations."""
    curricula = Curriculum.objects.filter(term__in=term_ids)
    term_of = dict(curricula.values_list("pk", "term"))
    rows = defaultdict(list)
    for row in read_rows(SHEETS["curricula"], curricula):
        rows[term_of.get(row["pk"])].append(row)
    return {term_id: Headcounts(rows[term_id]) for term_id in term_ids}


def headcounts_of(term: Term) -> Headcounts:
    return headcounts_by_term([term.pk])[term.pk]
