"""A deleted student leaves only a mark in the record of changes, so that no undo and no old export brings them back."""

from collections import defaultdict

from django.utils.crypto import salted_hmac

from timetabling.activity.dependents import batches
from timetabling.activity.tables import Difference
from timetabling.models import Change, Renaming, ScenarioBase, Student, Term
from timetabling.store.revision import renew_revisions
from timetabling.validation.text import fold

STUDENT_COLUMNS = {"students": "code", "enrolments": "student"}  # where each sheet has a student's code


def mark_of(term_id: int | None, code: str) -> str:
    """It tells whether a code was a deleted student's, but only to whoever has the site's secret key."""
    return salted_hmac("timetabling.erased", f"{term_id}:{fold(code)}", algorithm="sha256").hexdigest()[:20]


def forget_deleted_students(differences: list[Difference]) -> tuple[list[Difference], list[str]]:
    """Erases their earlier changes. Returns the differences that may be stored, and the marks of their codes."""
    deleted: dict[int | None, dict[int, str]] = defaultdict(dict)
    for key, before, after in differences:
        if key.table == "students" and before and after is None:
            deleted[key.term_id][key.record_id] = before["code"]
    if not deleted:
        return differences, []
    codes = {term_id: _forget(term_id, students) for term_id, students in deleted.items()}
    for term_id, own in codes.items():
        _delete_from_scenarios(term_id, own)
    kept = []
    for one in differences:
        if one.key.table == "students" and one.after is None:
            continue
        if one.key.table == "enrolments" and one.values["student"] in codes.get(one.key.term_id, ()):
            continue
        kept.append(one)
    return kept, sorted(mark_of(term_id, code) for term_id, own in codes.items() for code in own)


def _delete_from_scenarios(term_id: int | None, codes: set[str]) -> None:
    """Each has a copy of them, and one more in what it remembers of its original."""
    scenarios = Term.objects.filter(scenario_of=term_id or 0)
    for scenario in scenarios:
        copies: dict[int, str] = {}
        for some in batches(list(codes)):
            copies.update(scenario.students.filter(code__in=some).values_list("pk", "code"))
            scenario.students.filter(code__in=some).delete()
            scenario.enrolments.filter(student__in=some).delete()
        _forget(scenario.pk, copies)
    for base in ScenarioBase.objects.filter(term__in=scenarios):
        kept = []
        for row in base.rows:
            table, values = row[0], row[-1]
            if table not in STUDENT_COLUMNS or values[STUDENT_COLUMNS[table]] not in codes:
                kept.append(row)
        base.rows = kept
        base.save(update_fields=["rows"])
    renew_revisions(scenarios, data=True)


def _forget(term_id: int | None, students: dict[int, str]) -> set[str]:
    """Returns every code that they have had, unless another student has it now."""
    codes = set(students.values())
    for ids in batches(list(students)):
        changes = Change.objects.filter(table="students", record_id__in=ids)
        for before in changes.filter(before__isnull=False).values_list("before", flat=True):
            assert before is not None
            codes.add(before["code"])
        changes.delete()
    codes -= set(Student.objects.filter(term=term_id or 0).values_list("code", flat=True))

    theirs = []
    enrolments = Change.objects.filter(table="enrolments", seen_in=term_id).order_by()
    for pk, before, after in enrolments.values_list("pk", "before", "after").iterator():
        if any(values and values["student"] in codes for values in (before, after)):
            theirs.append(pk)
    for ids in batches(theirs):
        Change.objects.filter(pk__in=ids).delete()

    folded = set(map(fold, codes))
    for renaming in Renaming.objects.filter(term=term_id or 0, kind="student"):
        renaming.codes = {former: code for former, code in renaming.codes.items() if fold(code) not in folded}
        renaming.save(update_fields=["codes"])
    return codes
