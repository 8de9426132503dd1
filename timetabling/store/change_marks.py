"""Renewing and reading change marks. It is plain SQL, since the ORM would take longer than the database does."""

import secrets

from django.db import DEFAULT_DB_ALIAS, InterfaceError, OperationalError, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper

from timetabling.models import ChangeMark

REVISIONS = "revisions"  # the subject of all calendar events' revision marks
_MARKS = ChangeMark._meta.db_table


def institution_subject(institution_id: int) -> str:
    return f"institution {institution_id}"


def renew_mark(subject: str) -> None:
    """Call it in the transaction that makes the change, so that readers see both at once."""
    upsert = (
        f"INSERT INTO {_MARKS} (subject, token) VALUES (%s, %s)"
        " ON CONFLICT (subject) DO UPDATE SET token = excluded.token"
    )
    with connection.cursor() as cursor:
        cursor.execute(upsert, [subject, secrets.token_hex(16)])


def read_mark(subject: str) -> str:
    """Empty until it is first renewed.

    This is all that most requests ask of the database, so it stands in for the query by which Django tests an old
    connection (CONN_HEALTH_CHECKS): if it fails, it is made again on a new one.
    """
    database = connections[DEFAULT_DB_ALIAS]
    if database.connection is None or not database.autocommit:
        return _token(database, subject)
    database.health_check_done = True
    try:
        return _token(database, subject)
    except (InterfaceError, OperationalError):
        database.close()
        return _token(database, subject)


def _token(database: BaseDatabaseWrapper, subject: str) -> str:
    with database.cursor() as cursor:
        cursor.execute(f"SELECT token FROM {_MARKS} WHERE subject = %s", [subject])
        row = cursor.fetchone()
    return row[0] if row else ""
