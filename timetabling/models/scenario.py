from django.db import models

from timetabling.models.term import Term


class ScenarioBase(models.Model):
    """A scenario as it was when it was copied. It tells the scenario's changes from those of its original."""

    term = models.OneToOneField(Term, models.CASCADE, primary_key=True, related_name="base")
    rows = models.JSONField()  # [[table, id in the scenario, id in the original, values], ...]
    places = models.JSONField(default=list)  # [[id of the course in the original, session number, place], ...]
    seats = models.JSONField(default=dict)  # by student, their courses: all as ids in the scenario
    seat_pins = models.JSONField(default=list)  # [[student, course], ...], likewise
    timetable_id = models.BigIntegerField(null=True)  # the original's timetable that came along
    newest_timetable_id = models.BigIntegerField(default=0)  # the original's latest at that moment

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.term)
