"""Costly reads of a term, such as its stamp, shared by the requests that follow each other closely.

They hold until the institution's change mark is renewed, which its lock does for every action. A write that goes past
the lock is noticed when they are read again anyway, after `KEPT_SECONDS`.
"""

from collections.abc import Callable, Hashable
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from django.db import transaction

from timetabling.models import Term
from timetabling.store.change_marks import institution_subject, read_mark

KEPT_SECONDS = 2.0

Answer = TypeVar("Answer")


class _Answers(NamedTuple):
    subject: str
    mark: str  # read before any of them
    since: float
    by_question: dict[Hashable, Any]


_by_term: dict[str, _Answers] = {}


def forget_if_changed(term_code: str) -> None:
    """One query, with which a request begins."""
    if _in_transaction():
        return
    kept = _by_term.get(term_code)
    if kept and monotonic() - kept.since < KEPT_SECONDS and read_mark(kept.subject) == kept.mark:
        return
    institution_id = Term.objects.filter(code=term_code).values_list("institution", flat=True).first()
    if institution_id is None:
        _by_term.pop(term_code, None)
    else:
        subject = institution_subject(institution_id)
        _by_term[term_code] = _Answers(subject, read_mark(subject), monotonic(), {})


def recently(term_code: str, read: Callable[..., Answer], *arguments: Hashable) -> Answer:
    """`read(*arguments)`, unless it was called since `forget_if_changed` last forgot this term's answers."""
    kept = _by_term.get(term_code)
    if kept is None or _in_transaction():
        return read(*arguments)
    question = read, *arguments
    if question not in kept.by_question:
        kept.by_question[question] = read(*arguments)
    return kept.by_question[question]


def _in_transaction() -> bool:
    """It must see its own writes, which renew the mark only once, and nobody else may see them yet."""
    return not transaction.get_autocommit()
