"""Asks a student which group of each split is theirs."""

from django.utils.translation import gettext as _

from solver.splits import Hierarchy
from timetabling.common.formats import isolated
from timetabling.published.directory import DirectoryEntry
from timetabling.published.term import PublishedTerm


def latest_hierarchy(published: PublishedTerm) -> Hierarchy:
    return published.patterns[published.versions[-1].timetable.pk].curricula.hierarchy


def open_splits(published: PublishedTerm, chosen: list[DirectoryEntry]) -> list[tuple[str, list[DirectoryEntry]]]:
    """A question, with its answers, for each split of which the chosen curricula leave several groups possible."""
    hierarchy = latest_hierarchy(published)
    questions = []
    for split, codes in hierarchy.open_splits([one.code for one in chosen if one.kind == "curriculum"]):
        question = _("Choose your group:")
        if split:
            question = _("Choose your group (%(split)s):") % {"split": isolated(split)}
        questions.append((question, [one for one in published.directory.of_kind("curriculum") if one.code in codes]))
    return questions
