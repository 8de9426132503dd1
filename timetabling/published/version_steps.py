"""What each version in force changes for students, worked out once for all of a term's pages."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from timetabling.dates.calendar import Calendar
from timetabling.dates.in_force import InForce, versions_in_force
from timetabling.meetings.changeovers import Changeover, changeover, not_told_by
from timetabling.meetings.first_week_changes import courses_with_exceptions, first_week_changeovers
from timetabling.models import Publication
from timetabling.published.patterns import Pattern


class VersionStep(NamedTuple):
    changeover: Changeover
    patterns: tuple[Pattern, Pattern]  # of the old version and the new


def version_steps(
    history: Sequence[Publication], versions: Sequence[InForce], patterns: Mapping[int, Pattern]
) -> list[VersionStep]:
    """In the order of their dates, without those that change nothing."""

    def pattern(version: InForce) -> Pattern:
        return patterns[version.timetable.pk]

    def between(old: InForce, new: InForce) -> Changeover:
        before, after = pattern(old), pattern(new)
        if old.calendar != new.calendar:  # then an unchanged session may lose or gain a date
            return changeover(old, before.sessions, new, after.sessions)
        return changeover(old, before.sessions_not_in(after), new, after.sessions_not_in(before))

    # Versions that gave way before the term began would all be listed under its first day, contradicting each other.
    later = [version for version in versions[1:] if version.has_dates and version.last >= version.calendar.starts_on]
    shown = [versions[0], *later]
    steps = [VersionStep(between(old, new), (pattern(old), pattern(new))) for old, new in pairwise(shown)]

    # Students may also have seen the last version but one, although it never came into force.
    if steps and (withdrawn := history[-2].timetable) != shown[-2].timetable:
        latest, since = versions[-1], max(versions[-1].first, history[-2].effective_from)
        old = latest._replace(timetable=withdrawn, calendar=Calendar.of(withdrawn))
        taken_back = not_told_by(between(old, latest._replace(first=since)), [steps[-1].changeover])
        steps.append(VersionStep(taken_back, (pattern(old), pattern(latest))))

    for old, new in pairwise(shown):
        if not courses_with_exceptions([old], new):
            continue
        earlier = versions_in_force(one for one in history if one.effective_from < new.first)
        earlier = [version for version in earlier if version.timetable.pk in patterns]
        told = [step.changeover for step in steps]
        for one in first_week_changeovers(earlier, versions, new, lambda version: pattern(version).sessions, told):
            assert one.old is not None
            steps.append(VersionStep(one, (patterns[one.old], patterns[one.old])))
    steps.sort(key=lambda step: step.changeover.first)
    return [step for step in steps if step.changeover]
