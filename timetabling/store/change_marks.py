"""Renewing and reading change marks. It is plain SQL, since the ORM would take longer than the database does."""

import secrets

from django.db import connection

from timetabling.models import ChangeMark, Term

REVISIONS = "revisions"  # the subject of all calendar events' revision marks
_INSTITUTION = "institution "  # and its id
_MARKS = ChangeMark._meta.db_table


def renew_mark(subject: str) -> None:
    """Call it in the transaction that makes the change, so that readers see both at once."""
    upsert = (
        f"INSERT INTO {_MARKS} (subject, token) VALUES (%s, %s)"
        " ON CONFLICT (subject) DO UPDATE SET token = excluded.token"
    )
    with connection.cursor() as cursor:
        cursor.execute(upsert, [subject, secrets.token_hex(16)])


def renew_institution_mark(institution_id: int) -> None:
    renew_mark(f"{_INSTITUTION}{institution_id}")


def read_mark(subject: str) -> str | None:
    """None until it is first renewed."""
    return _one_value(f"SELECT token FROM {_MARKS} WHERE subject = %s", subject)


def read_institution_mark(term_code: str) -> str | None:
    """That of the term's institution. None if there is no such term."""
    token = f"SELECT token FROM {_MARKS} WHERE subject = '{_INSTITUTION}' || term.institution_id"
    return _one_value(f"SELECT COALESCE(({token}), '') FROM {Term._meta.db_table} term WHERE term.code = %s", term_code)


def _one_value(query: str, parameter: str) -> str | None:
    with connection.cursor() as cursor:
        cursor.execute(query, [parameter])
        row = cursor.fetchone()
    return row[0] if row else None
