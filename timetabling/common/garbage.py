import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_paused() -> Iterator[None]:
    """For making some 100,000 short-lived records without cycles. Searching them for cycles would double the time."""
    was_on = gc.isenabled()
    if was_on:  # or else another thread could switch it back on just before, and it would stay off
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
