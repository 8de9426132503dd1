"""What django-q2 workers run."""

import signal
from typing import Any

from django.dispatch import receiver
from django_q.signals import post_spawn

from timetabling.actions.solve import execute_run, stop_on_signals
from timetabling.actions.solve.liveness import start_worker_pulse


def solve(run_id: int) -> None:
    with stop_on_signals() as signals:
        execute_run(run_id, should_stop=lambda: bool(signals))
    for number in signals:
        signal.raise_signal(number)  # now that the best timetable is safe, the worker may do as it was told


@receiver(post_spawn)
def announce_worker(**arguments: Any) -> None:
    start_worker_pulse()
