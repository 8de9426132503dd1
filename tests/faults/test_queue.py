"""Solves through real qcluster processes."""

import json
import os
import signal

from django_q.brokers import get_broker
from django_q.models import OrmQ, Task

from tests.processes import wait_until
from tests.solves import make_endless_term
from timetabling.actions.solve import SolveOptions, start_run, worker_alive
from timetabling.models import Run


def ended(run):
    return wait_until(lambda: Run.objects.filter(pk=run).exclude(status__in=Run.ACTIVE).first())


def queue(term, **options):
    return start_run(term, SolveOptions(workers=1, **options), background=True).pk


def test_a_task_delivered_twice_solves_once(term, processes):
    command = processes.run("solve_timetable", term.code, "--background", "--iterations", 3000, "--json")
    printed = json.loads(command.out)
    assert (command.code, printed["status"], printed["timetable"]) == (0, "queued", None)
    assert "No worker is running" in command.err
    again = OrmQ.objects.get()
    again.pk = None
    again.save()

    processes.cluster()
    run = ended(printed["run"])
    wait_until(lambda: not OrmQ.objects.exists())
    assert run.status == "complete"
    assert list(term.timetables.filter(status="draft")) == [run.timetable]
    assert not Task.objects.filter(success=False).exists()
    wait_until(worker_alive)


def test_a_solve_longer_than_the_queues_retry_and_timeout_is_not_repeated(term, processes):
    clusters = [processes.cluster(), processes.cluster()]
    run = ended(queue(term, time_limit=4))
    assert sum(cluster.err.count(" processing ") for cluster in clusters) > 1  # it was delivered again
    assert run.status == "complete"
    assert run.figures["phase1_seconds"] + run.figures["phase2_seconds"] > 3.5
    assert term.timetables.filter(status="draft").count() == 1


def test_ctrl_c_on_a_cluster_keeps_the_best_so_far_and_leaves_the_next_run_queued(term, processes, searching):
    processes.environment["DJANGO_SETTINGS_MODULE"] = "tests.settings"  # no second deliveries
    cluster = processes.cluster()
    run = queue(term, time_limit=60, publish=True, fresh=True)
    searching()
    waiting = queue(make_endless_term("spring", "other"), time_limit=60)
    wait_until(lambda: get_broker().queue_size() == 0)  # the cluster has taken it in advance
    cluster.signal(signal.SIGINT)
    assert cluster.wait() == 0
    run = ended(run)
    assert (run.status, run.timetable.status, run.timetable.complete) == ("stopped", "draft", True)
    assert (Run.objects.get(pk=waiting).status, get_broker().queue_size()) == ("queued", 1)


def test_sigterm_on_a_cluster_keeps_the_best_so_far(term, processes, searching):
    cluster = processes.cluster()
    run = queue(term, time_limit=60)
    searching()
    cluster.signal(signal.SIGTERM)
    run = ended(run)
    assert (run.status, run.timetable.complete) == ("stopped", True)


def test_two_clusters_share_a_run_and_it_outlives_one_of_them(term, processes, searching):
    clusters = {cluster.pid: cluster for cluster in (processes.cluster(), processes.cluster())}
    run = queue(term, time_limit=5, tasks=2, seed=10)
    victim, survivor = searching(2)
    assert {os.getpgid(victim.pid), os.getpgid(survivor.pid)} == set(clusters)
    clusters[os.getpgid(victim.pid)].kill()

    run = ended(run)
    assert (run.status, run.figures["seed"], run.timetable.complete) == ("complete", 11, True)
    assert list(run.attempts.values_list("seed", "status")) == [(10, "lost"), (11, "done")]
