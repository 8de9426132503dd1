"""Dates that follow another day's timetable."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from timetabling.models.term import Term
from timetabling.validation import swaps
from timetabling.validation.instances import clean_instance, owner_of
from timetabling.validation.records import Record


class Swap(models.Model):
    """A row of the `swaps` sheet."""

    term = models.ForeignKey(Term, models.CASCADE, "swaps", verbose_name=_("term"))
    date = models.DateField(_("date"), help_text=_("It need not be a teaching day. Its own classes do not meet."))
    follows = models.CharField(
        _("follows"),
        max_length=20,
        help_text=_("Whose classes meet on it: a day of the same week, such as Mon, or a date, such as 2027-03-22."),
    )

    class Meta:
        verbose_name = _("swapped day")
        verbose_name_plural = _("swapped days")
        ordering = ["date"]
        constraints = [
            models.UniqueConstraint(
                fields=["term", "date"],
                name="timetabling_swap_once",
                violation_error_message=_("This date follows another day already."),
            )
        ]

    def __str__(self) -> str:
        return _("%(date)s follows %(follows)s") % {"date": self.date, "follows": self.follows}

    def clean(self) -> None:
        clean_instance(self, swaps.check_swap, self._check_in_term)

    def _check_in_term(self, record: Record) -> None:
        term = owner_of(self, "term")
        if term and term.starts_on and term.ends_on and term.day_list:
            swaps.check_swap_in_term(record, term.starts_on, term.ends_on, term.day_list)
