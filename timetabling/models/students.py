"""Who has enrolled in what, and where they sit. All of it is personal data, and none of it is public."""

from datetime import date

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from timetabling.models.base import CODE_LENGTH, NAME_LENGTH, Coded
from timetabling.models.feeds import new_secret
from timetabling.models.term import Course, Curriculum, Term
from timetabling.models.timetable import Timetable
from timetabling.validation import records
from timetabling.validation.enrolments import check_enrolment, check_student
from timetabling.validation.instances import clean_instance, owner_of
from timetabling.validation.scope import TermScope


class Student(Coded):
    term = models.ForeignKey(Term, models.CASCADE, "students", verbose_name=_("term"))
    email = models.EmailField(_("e-mail address"), blank=True, help_text=_("For notices, if they ask for them."))
    curricula = models.ManyToManyField(
        Curriculum, "members", blank=True, verbose_name=_("curricula"), help_text=_("They attend the courses of these.")
    )
    login = models.CharField(
        _("login"),
        max_length=NAME_LENGTH,
        blank=True,
        db_index=True,
        help_text=_("Their user name. If it is empty, a login whose verified address is theirs will do."),
    )

    code_owner = "term"
    is_personal = True

    class Meta:
        verbose_name = _("student")
        verbose_name_plural = _("students")
        ordering = ["code"]
        constraints = [models.UniqueConstraint(fields=["term", "code"], name="timetabling_student_code")]

    def clean(self) -> None:
        clean_instance(self, check_student, self._check_login_is_free)

    def _check_login_is_free(self, record: records.Record) -> None:
        term, login = owner_of(self, "term"), record.get("login")
        if term and term.pk and login and term.students.exclude(pk=self.pk).filter(login=login).exists():
            record.fail("login", str(_("another student has this login")))


class Enrolment(models.Model):
    """A row of the `enrolments` sheet. Like a time or a rule, it names records by their codes."""

    term = models.ForeignKey(Term, models.CASCADE, "enrolments", db_index=False, verbose_name=_("term"))
    student = models.CharField(_("student"), max_length=CODE_LENGTH, help_text=_("The student’s code."))
    module = models.CharField(
        _("module"),
        max_length=CODE_LENGTH,
        blank=True,
        help_text=_("The solver gives them one course of each of its parts. Give a module or a course."),
    )
    course = models.CharField(_("course"), max_length=CODE_LENGTH, blank=True, help_text=_("They are in just this."))

    is_personal = True

    class Meta:
        verbose_name = _("enrolment")
        verbose_name_plural = _("enrolments")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["term", "student", "module", "course"],
                name="timetabling_enrolment_once",
                violation_error_message=_("They have this enrolment already."),
            )
        ]
        indexes = [models.Index(fields=["term", "module", "course"], name="timetabling_enrolment_subject")]

    def __str__(self) -> str:
        return f"{self.student}: {self.module or self.course}"

    def clean(self) -> None:
        term = owner_of(self, "term")
        scope = TermScope.of_enrolment(term, str(self.student))
        may_be_new = term is not None and knows_only_codes(term)
        clean_instance(self, lambda record: check_enrolment(record, scope, may_be_new=may_be_new))


def knows_only_codes(term: Term) -> bool:
    """Then it keeps no list of students, and an enrolment makes its student."""
    return not term.students.exclude(name="", email="", login="").exists()


class Seating(models.Model):
    """One student's courses in one timetable."""

    timetable = models.ForeignKey(Timetable, models.CASCADE, "seatings", db_index=False)
    student = models.ForeignKey(Student, models.CASCADE, "+")
    courses = models.TextField()  # their ids, separated by spaces: a row for each seat would be ten times as many

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["timetable", "student"], name="timetabling_seating_once")]

    def __str__(self) -> str:
        return f"{self.timetable_id}: {self.student_id}"


class SeatPin(models.Model):
    """No solve takes this student out of this group, and nor can they leave it themselves."""

    student = models.ForeignKey(Student, models.CASCADE, "pins", db_index=False)
    course = models.ForeignKey(Course, models.CASCADE, "+")

    class Meta:
        verbose_name = _("pin of a student")
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["student", "course"], name="timetabling_seatpin_once")]

    def __str__(self) -> str:
        return str(self.course)  # it is quoted in the activity, which must not name the student


class Attendance(models.Model):
    """A student has a published course from one date to another. Only `students.attendance` writes these."""

    term = models.ForeignKey(Term, models.CASCADE, "attendance", db_index=False)
    student = models.ForeignKey(Student, models.CASCADE, "attendance")
    course_code = models.CharField(max_length=CODE_LENGTH)
    first = models.DateField(default=date.min)
    last = models.DateField(default=date.max)
    late = models.BooleanField(default=False)  # it came after the publication, so the next version takes it over

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(fields=["term", "course_code"], name="timetabling_attendance_course"),
            models.Index(fields=["term", "late"], name="timetabling_attendance_late"),
        ]

    def __str__(self) -> str:
        return f"{self.student_id}: {self.course_code}"


class StudentAccount(models.Model):
    """What a student sets on their own page. No sheet has it, so no import can undo it."""

    student = models.OneToOneField(Student, models.CASCADE, primary_key=True, related_name="account")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "+", null=True)  # whose feed it is, if known
    feed_secret = models.CharField(max_length=32, default=new_secret, unique=True)
    wants_notices = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.student_id)
