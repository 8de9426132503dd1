"""What teachers say of their own availability. No timetable depends on it until staff accept it into `times`."""

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from solver.problem import MAX_WEIGHT
from timetabling.models.institution import Teacher
from timetabling.models.term import Term

COMMENT_LENGTH = 2000


class TeacherLogin(models.Model):
    """The account that staff have tied to a teacher."""

    teacher = models.OneToOneField(Teacher, models.CASCADE, related_name="login", verbose_name=_("teacher"))
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.teacher}: {self.user}"


class Survey(models.Model):
    """The office asks a term's teachers when they can teach."""

    term = models.OneToOneField(Term, models.CASCADE, related_name="survey", verbose_name=_("term"))
    is_open = models.BooleanField(_("teachers can answer"), default=False)
    last_day = models.DateField(
        _("last day"), null=True, blank=True, help_text=_("It closes by itself after this day. Empty: when you say.")
    )
    most_unavailable = models.PositiveSmallIntegerField(
        _("most “cannot teach”"), null=True, blank=True, help_text=_("Periods a week, for each teacher. Empty: any.")
    )
    most_unwanted = models.PositiveSmallIntegerField(
        _("most “rather not”"), null=True, blank=True, help_text=_("Likewise.")
    )
    penalty = models.PositiveIntegerField(
        _("penalty of “rather not”"),
        default=5,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_WEIGHT)],
        help_text=_("For each period. It holds for the answers that are accepted from now on."),
    )
    message = models.TextField(
        _("message"), max_length=COMMENT_LENGTH, blank=True, help_text=_("Shown above the grid, and in reminders.")
    )

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.term)


class Answer(models.Model):
    survey = models.ForeignKey(Survey, models.CASCADE, "answers")
    teacher = models.ForeignKey(Teacher, models.CASCADE, "answers", verbose_name=_("teacher"))
    # Lists of blocks such as "Mon Tue 08:00-10:00", which keep their meaning when the days or periods change.
    unavailable = models.JSONField(default=list)
    unwanted = models.JSONField(default=list)
    comment = models.TextField(_("comment"), blank=True)
    sent_at = models.DateTimeField()
    revision = models.PositiveIntegerField(default=0)  # rises with each change
    accepted_revision = models.PositiveIntegerField(null=True)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["survey", "teacher"], name="timetabling_answer_teacher")]

    def __str__(self) -> str:
        return f"{self.survey}: {self.teacher}"

    @property
    def is_accepted(self) -> bool:
        return self.accepted_revision == self.revision


class Reminder(models.Model):
    """When a teacher was last asked for an answer."""

    survey = models.ForeignKey(Survey, models.CASCADE, "reminders")
    teacher = models.ForeignKey(Teacher, models.CASCADE, "+", verbose_name=_("teacher"))
    sent_at = models.DateTimeField()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["survey", "teacher"], name="timetabling_reminder_teacher")]

    def __str__(self) -> str:
        return f"{self.survey}: {self.teacher}"
