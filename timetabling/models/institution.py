"""What an institution's terms share."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from timetabling.models.base import NAME_LENGTH, Coded


class Institution(Coded):
    class Meta:
        verbose_name = _("institution")
        verbose_name_plural = _("institutions")
        ordering = ["code"]
        constraints = [models.UniqueConstraint(fields=["code"], name="timetabling_institution_code")]


class RoomSet(Coded):
    institution = models.ForeignKey(Institution, models.CASCADE, "room_sets", verbose_name=_("institution"))

    class Meta:
        verbose_name = _("room set")
        verbose_name_plural = _("room sets")
        ordering = ["code"]
        constraints = [models.UniqueConstraint(fields=["institution", "code"], name="timetabling_roomset_code")]


class Room(Coded):
    institution = models.ForeignKey(Institution, models.CASCADE, "rooms", verbose_name=_("institution"))
    building = models.CharField(_("building"), max_length=NAME_LENGTH, blank=True)
    capacity = models.PositiveIntegerField(_("seats"))
    sets = models.ManyToManyField(RoomSet, "rooms", blank=True, verbose_name=_("room sets"))

    class Meta:
        verbose_name = _("room")
        verbose_name_plural = _("rooms")
        ordering = ["code"]
        constraints = [models.UniqueConstraint(fields=["institution", "code"], name="timetabling_room_code")]


class Teacher(Coded):
    institution = models.ForeignKey(Institution, models.CASCADE, "teachers", verbose_name=_("institution"))
    email = models.EmailField(_("e-mail address"), blank=True)

    class Meta:
        verbose_name = _("teacher")
        verbose_name_plural = _("teachers")
        ordering = ["code"]
        constraints = [models.UniqueConstraint(fields=["institution", "code"], name="timetabling_teacher_code")]
