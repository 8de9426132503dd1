"""Warnings about subgroups and travel times that may not say what was meant."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from timetabling.common.rule_wording import rule_title
from timetabling.explain.words import listed, named
from timetabling.store.term_data import TermData


def overfull_curricula(data: TermData) -> Iterator[tuple[str, str]]:
    """Each curriculum whose subgroups of one split have more students than it has itself, with a sentence."""
    hierarchy = data.problem.hierarchy
    sizes = {curriculum.code: curriculum.students for curriculum in data.problem.curricula}
    for parent, own in sizes.items():
        for split, children in hierarchy.splits_of(parent).items():
            if not own:
                continue
            total = hierarchy.students(children, sizes)
            if total <= own:
                continue
            if split:
                text = _("The “%(split)s” subgroups of %(parent)s add up to %(total)d students, but it has %(own)d.")
            else:
                text = _("The subgroups of %(parent)s add up to %(total)d students, but it has %(own)d.")
            words = {"split": split, "parent": named(data, "curriculum", parent), "total": total, "own": own}
            advice = _(
                "If they divide the same students in several ways, give each way a split of its own, such as "
                "tutorial and lab. Otherwise their sessions may be put at the same time."
            )
            yield parent, f"{text % words} {advice}"


def travel_warnings(data: TermData) -> Iterator[str]:
    problem, rule = data.problem, rule_title("travel_time")
    has_rule = any(each.name == "travel_time" for each in problem.rules)
    if has_rule and not problem.travel:
        yield _("The rule “%(rule)s” has no effect, because the term has no travel times.") % {"rule": rule}
    counted_anyway = problem.students or any(each.name == "same_attendees" for each in problem.rules)
    if problem.travel and not (has_rule or counted_anyway):
        yield _("The travel times have no effect until the term has the rule “%(rule)s”.") % {"rule": rule}
    places = {room.building for room in problem.rooms} | set(problem.room)
    unknown = []
    for *ends, _minutes in problem.travel:
        for name in ends:
            if name not in places:
                unknown.append(f"“{name}”")
    if unknown:
        text = _("The travel times name %(buildings)s, where the term has no room.")
        yield text % {"buildings": listed(unknown)}
