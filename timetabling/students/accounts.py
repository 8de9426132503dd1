"""A student's feed address, and their wish for notices."""

from typing import Any

from django.contrib.auth import get_user_model
from django.urls import reverse

from timetabling.access.lapse import may_read_feeds
from timetabling.models import Student, StudentAccount
from timetabling.models.feeds import new_secret


def feed_path(student: Student, user: Any = None) -> str:
    """Calendar programs cannot log in, so the address itself is the secret. It names neither student nor course.

    `user` is the student's own account, if they are the one who asks.
    """
    account, _created = StudentAccount.objects.get_or_create(student=student)
    user = user or account.user or _login_of(student)
    if user != account.user:
        if account.user:  # whoever was this student until now must not keep the feed
            account.feed_secret = new_secret()
        account.user = user
        account.save(update_fields=["user", "feed_secret"])
    return reverse("timetabling:student_feed", args=[student.term.code, account.feed_secret])


def student_of_feed(term: str, secret: str) -> Student | None:
    """None also while their account is shut, or its sign-on has lapsed."""
    accounts = StudentAccount.objects.select_related("student__term", "user")
    account = accounts.filter(feed_secret=secret, student__term__code=term).first()
    if account is None:
        return None
    user = account.user or _login_of(account.student)
    if user and not may_read_feeds(user):
        return None
    return account.student


def _login_of(student: Student) -> Any:
    if not student.login:
        return None
    users: Any = get_user_model()
    return users._default_manager.filter(**{users.USERNAME_FIELD: student.login}).first()


def renew_feed(student: Student) -> None:
    StudentAccount.objects.filter(student=student).update(feed_secret=new_secret())


def wants_notices(student: Student) -> bool:
    return StudentAccount.objects.filter(student=student, wants_notices=True).exists()


def ask_for_notices(student: Student, wanted: bool) -> None:
    StudentAccount.objects.get_or_create(student=student)
    StudentAccount.objects.filter(student=student).update(wants_notices=wanted)
