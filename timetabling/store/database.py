"""The few things that SQLite and PostgreSQL do differently."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

from django.db import connection, transaction
from django.db.models import Model

from timetabling.models import EventBooking, Institution

VALUES_PER_INSERT = 990  # the oldest SQLite takes 999


@contextmanager
def consistent_reads() -> Iterator[None]:
    """Several queries see the database at one moment, and keep no writer waiting."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "sqlite":
        # atomic() would begin with the write lock.
        with connection.cursor() as cursor:
            cursor.execute("SAVEPOINT consistent_reads")
            try:
                yield
            finally:
                cursor.execute("RELEASE consistent_reads")
    else:
        with transaction.atomic():
            if connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


@contextmanager
def institution_lock(institution_id: int) -> Iterator[None]:
    """A transaction in which nobody else imports, edits, publishes or books at this institution.

    SQLite has no row locks: there, every transaction begins with the write lock (IMMEDIATE).
    """
    with transaction.atomic():
        no_key = connection.features.has_select_for_no_key_update
        list(Institution.objects.select_for_update(no_key=no_key).filter(pk=institution_id).values_list("pk"))
        yield


def institution_of(record: Any) -> int:
    """The id of the institution whose lock covers a record."""
    if isinstance(record, Institution):
        return record.pk
    if isinstance(record, EventBooking):
        return record.room.institution_id
    return getattr(record, "term", record).institution_id


def insert_rows(model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[int | str | None]]) -> None:
    """For many rows of plain numbers and text, on which `bulk_create` spends most of its time making objects."""
    quote, rows = connection.ops.quote_name, iter(rows)
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) VALUES "
    one_row = f"({', '.join(['%s'] * len(columns))})"
    with connection.cursor() as cursor:
        while batch := list(islice(rows, VALUES_PER_INSERT // len(columns))):
            cursor.execute(insert + ", ".join([one_row] * len(batch)), list(chain.from_iterable(batch)))
