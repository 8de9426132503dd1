"""For the processes of these tests: the same site, with less patience."""

from tests.settings import *  # noqa: F403
from tests.settings import Q_CLUSTER

TIMETABLING_STALE_AFTER = 4
Q_CLUSTER = Q_CLUSTER | {"timeout": 1, "retry": 1, "poll": 0.05, "guard_cycle": 0.1}
