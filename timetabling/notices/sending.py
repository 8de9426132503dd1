"""Sends what is due in the outbox. Any number of workers may do so at once."""

import logging
import smtplib
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from email.utils import formataddr
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import Exists, F, OuterRef, QuerySet
from django.db.models.functions import Now

from timetabling.models import Notice
from timetabling.notices.site import notices_are_on, site_url

logger = logging.getLogger(__name__)

SECONDS_TO_ANSWER = 20  # for the mail server, unless the project sets EMAIL_TIMEOUT
CLAIM_LASTS = timedelta(minutes=15)  # after which the worker that was sending a notice counts as dead
FIRST_PAUSE, LONGEST_PAUSE = timedelta(seconds=30), timedelta(minutes=10)
MOST_DEFERRALS = 432  # three days, at the longest pause
LONGEST_NAME = 60  # a name that is longer is left out of the header, where it could not be folded


def send_due_notices(should_stop: Callable[[], bool] = lambda: False) -> None:
    """Until none is due, or the mail server turns out to be away."""
    if not notices_are_on() or not _due().exists():
        return
    server = None
    try:
        while not should_stop() and (notice := _claim_next()):
            try:
                server = server or _connect()
            except Exception as error:  # a backend may raise anything
                _server_is_away(notice, error)
                return
            if not _send(notice, server):
                _hang_up(server)
                server = None
    finally:
        _hang_up(server)


def _due() -> QuerySet[Notice]:
    """Each address gets its notices in order: "cancelled" must not arrive after "back as usual"."""
    unfinished = Notice.objects.filter(status__in=Notice.UNFINISHED)
    earlier = unfinished.filter(address=OuterRef("address"), pk__lt=OuterRef("pk"))
    return unfinished.filter(~Exists(earlier), due_at__lte=Now())


def _claim_next() -> Notice | None:
    """Of the workers that try for one notice, the conditional update lets one through."""
    while notice := _due().order_by("pk").first():
        still_due = Notice.objects.filter(pk=notice.pk, status__in=Notice.UNFINISHED, due_at__lte=Now())
        if still_due.update(status=Notice.Status.SENDING, due_at=Now() + CLAIM_LASTS, attempts=F("attempts") + 1):
            notice.attempts += 1
            return notice
    return None


def _connect() -> Any:
    server = get_connection(timeout=settings.EMAIL_TIMEOUT or SECONDS_TO_ANSWER)
    try:
        server.open()
    except Exception:
        _hang_up(server)  # it may have connected, and then failed to log in
        raise
    return server


def _hang_up(server: Any) -> None:
    if server is not None:
        with suppress(OSError):
            server.close()


def _send(notice: Notice, server: Any) -> bool:
    own = Notice.objects.filter(pk=notice.pk)
    try:
        server.send_messages([_message(notice)])
    except Exception as error:  # whatever it is, it must not keep the other notices from being sent
        logger.warning("Notice %s was not sent: %s", notice.pk, _cause(error))
        if _is_final(error) or notice.attempts >= MOST_DEFERRALS:
            own.update(status=Notice.Status.FAILED, error=_cause(error))
        else:
            _delay(own, notice.attempts, error)
        return False
    own.update(status=Notice.Status.SENT, sent_at=Now(), error="")
    return True


def _message(notice: Notice) -> EmailMessage:
    name = notice.name if len(notice.name) <= LONGEST_NAME and notice.address.isascii() else ""
    headers = {
        "Message-ID": f"<{notice.key}@{urlsplit(site_url()).hostname or 'timetabling.invalid'}>",
        "Auto-Submitted": "auto-generated",  # so that nobody's out-of-office reply comes back
    }
    if name:
        headers["To"] = formataddr((name, notice.address))  # only shown: the envelope has the bare address
    return EmailMessage(notice.subject, notice.body, to=[notice.address], headers=headers)


def _server_is_away(claimed: Notice, error: Exception) -> None:
    """No fault of any notice, so none is given up, however long it lasts."""
    logger.warning("The mail server cannot be used: %s", _cause(error))
    _delay(Notice.objects.filter(pk=claimed.pk), claimed.attempts, error)
    others = Notice.objects.filter(status__in=[Notice.Status.WAITING, Notice.Status.DELAYED], due_at__lte=Now())
    _delay(others, claimed.attempts, error)


def _delay(notices: QuerySet[Notice], attempts: int, error: Exception) -> None:
    pause = min(FIRST_PAUSE * attempts, LONGEST_PAUSE)
    notices.update(status=Notice.Status.DELAYED, due_at=Now() + pause, error=_cause(error))


def _is_final(error: Exception) -> bool:
    """The server has refused this address or this text for good, or no message can be made of it."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _reply in error.recipients.values())
    if isinstance(error, smtplib.SMTPDataError):
        return error.smtp_code >= 500
    return isinstance(error, ValueError) and not isinstance(error, OSError)


def _cause(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        text = "; ".join(_reply(*answer) for answer in error.recipients.values())
    elif isinstance(error, smtplib.SMTPResponseException):
        text = _reply(error.smtp_code, error.smtp_error)
    else:
        text = f"{type(error).__name__}: {error}"
    return text.replace("\0", "")


def _reply(code: int, text: bytes | str) -> str:
    return f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}"
