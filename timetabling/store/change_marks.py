"""Renewing and reading change marks. It is plain SQL, since the ORM would take longer than the database does."""

import secrets
from contextlib import suppress

from django.db import DEFAULT_DB_ALIAS, connection, connections

from timetabling.models import ChangeMark

REVISIONS = "revisions"  # the subject of all calendar events' revision marks
_MARKS = ChangeMark._meta.db_table
_DIRECT_QUERY = f"SELECT token FROM {_MARKS} WHERE subject = $1".encode()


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
    """Empty until it is first renewed."""
    if (token := _read_directly(subject)) is not None:
        return token
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT token FROM {_MARKS} WHERE subject = %s", [subject])
        row = cursor.fetchone()
    return row[0] if row else ""


def _read_directly(subject: str) -> str | None:
    """On an open PostgreSQL connection. None if there is none, or if it no longer works.

    This is all that most requests ask of the database, and a cursor, with the query by which Django first tests its
    connection, would be a quarter of what they cost.
    """
    database = connections[DEFAULT_DB_ALIAS]
    if not (hasattr(database.connection, "pgconn") and database.autocommit):  # only psycopg 3 has it
        return None
    driver = database.Database  # type: ignore[attr-defined]
    with suppress(driver.OperationalError):
        result = database.connection.pgconn.exec_params(_DIRECT_QUERY, [subject.encode()])
        if result.status == driver.pq.ExecStatus.TUPLES_OK:
            token = result.get_value(0, 0) if result.ntuples else None
            return token.decode() if token else ""
    database.close()
    return None
