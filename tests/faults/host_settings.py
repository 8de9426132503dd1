"""A project that embeds the app: django-q2's own qcluster command, and a queue that takes much in advance."""

from tests.settings import *  # noqa: F403
from tests.settings import INSTALLED_APPS

INSTALLED_APPS = [app for app in INSTALLED_APPS if app != "timetabling.site"]
Q_CLUSTER = {
    "name": "timetabling",
    "orm": "default",
    "workers": 1,
    "queue_limit": 50,
    "bulk": 10,
    "timeout": 7000,
    "retry": 7200,
    "ALT_CLUSTERS": {"mail": {"workers": 2}},
}
