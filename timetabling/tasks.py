"""What django-q2 workers run."""

import signal
import time
from typing import Any

from django.dispatch import receiver
from django_q.signals import post_spawn

from timetabling.actions.solve import execute_run, stop_on_signals
from timetabling.actions.solve.heartbeat import start_worker_pulse
from timetabling.actions.solve.start import offer_run

# A cluster that is shutting down still gives its worker the tasks that it took in advance. For this many seconds
# after a signal they go back on the queue, for another cluster or the next start.
LEAVING_SECONDS = 5
_leaving_until = 0.0


def solve(run_id: int) -> None:
    global _leaving_until
    if time.monotonic() < _leaving_until:
        offer_run(run_id)
        return
    with stop_on_signals() as signals:
        execute_run(run_id, should_stop=lambda: bool(signals))
    for number in signals:
        _leaving_until = time.monotonic() + LEAVING_SECONDS
        signal.raise_signal(number)  # now that the best timetable is safe, the worker may do as it was told


@receiver(post_spawn)
def announce_worker(**arguments: Any) -> None:
    start_worker_pulse()
