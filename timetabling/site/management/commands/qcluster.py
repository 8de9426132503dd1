import logging
from typing import Any

from django.db import connections
from django_q.management.commands import qcluster

from timetabling.management.base import TimetablingCommand
from timetabling.models import Run


class Command(TimetablingCommand, qcluster.Command):
    help = "Start a worker for background solves and notices."

    def handle(self, *args: Any, **options: Any) -> None:
        Run.objects.exists()  # fail now on a database that is not ready: django-q2 would log a traceback every 10 s
        connections.close_all()  # the cluster forks
        if options["verbosity"]:
            logging.getLogger("django-q").setLevel(logging.INFO)
        qcluster.Command.handle(self, *args, **options)
