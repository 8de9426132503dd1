"""Solving a term. A run is started, searched by one or more attempts, and concluded with the best of them."""

from timetabling.actions.solve.execute import execute_run, stop_on_signals
from timetabling.actions.solve.finish import settle_abandoned_runs
from timetabling.actions.solve.heartbeat import worker_alive
from timetabling.actions.solve.options import SolveOptions
from timetabling.actions.solve.report import current_progress, summary
from timetabling.actions.solve.start import Busy, start_run, stop_run

__all__ = [
    "Busy",
    "SolveOptions",
    "current_progress",
    "execute_run",
    "settle_abandoned_runs",
    "start_run",
    "stop_on_signals",
    "stop_run",
    "summary",
    "worker_alive",
]
