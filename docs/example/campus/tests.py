import re
from datetime import date, timedelta
from html import unescape
from unittest import mock

from django.conf import settings
from django.db import transaction
from django.test import TransactionTestCase

from campus import sample, timetable
from campus.models import Course, Enrolment, Lecturer, Lesson, Person, Seat, Student
from campus.timetable import TERM
from timetabling import erp

MONDAY = date(2037, 9, 7)
SECOND_WEEK = {"first": MONDAY + timedelta(7), "last": MONDAY + timedelta(13)}


class TermTest(TransactionTestCase):
    """Not a TestCase: signals wait for a commit, and a solve in the foreground runs outside any transaction."""

    def test_the_portal_and_the_register_follow_a_whole_term(self):
        sample.fill()
        self.assertTrue(timetable.sync(**sample.office_sheets(MONDAY)).applied)
        self.assertFalse(timetable.sync().applied)

        run = erp.solve(TERM, iterations=50_000, seed=1, workers=1)
        self.assertEqual((run.status, run.student_clashes), ("complete", 0))
        self.assertEqual(Lesson.objects.count(), 0)
        erp.publish(TERM)
        self.assertEqual(Lesson.objects.count(), 10 * (4 * 2 + 4))
        self.assertEqual(Seat.objects.count(), 24 * 3 + 2 * 18)
        self.assert_all_is_right()

        algebra = erp.meetings(TERM, course="ALG", **SECOND_WEEK)[0]
        erp.cancel_meeting(TERM, algebra.uid, note="A field trip")
        self.assertEqual(Lesson.objects.get(cancelled=True).uid, algebra.uid)
        self.assertContains(self.portal("s1"), "A field trip")

        self.assertNotContains(self.portal("s1"), "Biology")
        with transaction.atomic():
            timetable.enrol(Student.objects.get(number="S1"), "BIO")
        self.assertContains(self.portal("s1"), "Biology lab")
        self.assertFalse(timetable.sync().applied)
        self.assert_all_is_right()

        drawing = erp.meetings(TERM, course="DRA", **SECOND_WEEK)[0]
        self.portal("t4")
        self.client.post(f"/register/{Lesson.objects.get(uid=drawing.uid).pk}/", {"present": ["S1", "S2"]})
        Course.objects.filter(code="DRA").update(lecturer=Lecturer.objects.get(number="T1"))
        away = {"kind": "course", "code": "DRA", "day": f"{drawing.starts_at:%a}", "penalty": "unavailable"}
        timetable.sync(times=[away])
        self.assertTrue(erp.solve(TERM, iterations=50_000, seed=1, workers=1, publish=True).published)
        moved = Lesson.objects.get(uid=drawing.uid)
        self.assertNotEqual(moved.starts_at, drawing.starts_at)
        self.assertEqual(moved.present.count(), 2)
        self.assertEqual(Lesson.objects.count(), 120)
        self.assertContains(self.portal("t1"), "Drawing")
        self.assert_all_is_right()

    def test_a_full_module_takes_the_enrolment_back(self):
        sample.fill()
        Course.objects.filter(code="ALG").update(places=18)
        timetable.sync(**sample.office_sheets(MONDAY))
        erp.solve(TERM, iterations=50_000, seed=1, workers=1, publish=True)
        with self.assertRaises(erp.Refused), transaction.atomic():
            timetable.enrol(Student.objects.get(number="S4"), "ALG")
        self.assertEqual(Enrolment.objects.filter(module="ALG").count(), 18)
        self.assert_all_is_right()

    def test_the_office_cannot_edit_what_the_next_sync_would_take_back(self):
        sample.fill()
        with mock.patch.object(erp, "sync") as sync:
            timetable.sync()
        for sheet, rows in sync.call_args.kwargs.items():
            if sheet not in settings.TIMETABLING_HOST_OWNS:
                for column in rows[0]:
                    self.assertIn(f"{sheet}.{column}", settings.TIMETABLING_HOST_OWNS)

    def portal(self, login):
        self.client.force_login(Person.objects.get(email=f"{login}@example.edu"))
        return self.client.get("/", {"day": SECOND_WEEK["first"]})

    def assert_all_is_right(self):
        lessons = set(Lesson.objects.values_list("uid", "course", "starts_at", "room", "cancelled"))
        meetings = erp.meetings(TERM)
        self.assertEqual(lessons, {(m.uid, m.course, m.starts_at, m.room, m.status == "cancelled") for m in meetings})
        for student in Student.objects.all():
            seats = Seat.objects.filter(student=student.number).values_list("course", flat=True)
            self.assertCountEqual(seats, erp.seats(TERM, student.number))

        page, own = self.portal("s1"), erp.meetings(TERM, student="S1", **SECOND_WEEK)
        self.assertContains(page, 'class="timetabling-meeting ', count=len(own))
        feed = self.client.get(unescape(re.search(r'href="([^"]*\.ics[^"]*)"', page.text)[1])).text
        for meeting in own:
            self.assertContains(page, f"{meeting.starts_at:%H:%M}–{meeting.ends_at:%H:%M}")
            self.assertIn(meeting.uid, feed)
