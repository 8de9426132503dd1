import os
import tempfile

# The processes that a test starts inherit this folder, and with it the generated key.
if "TIMETABLING_TEST_DIR" not in os.environ:
    _folder = tempfile.TemporaryDirectory(prefix="timetabling-tests-")
    os.environ["TIMETABLING_TEST_DIR"] = os.environ["TIMETABLING_DATA_DIR"] = _folder.name

from timetabling.site.settings import *  # noqa: F403
from timetabling.site.settings import DATABASES

_database = DATABASES["default"]
_database["CONN_MAX_AGE"] = 0
if "sqlite" in _database["ENGINE"]:
    # A file, not memory, so that live servers and other processes see it.
    _database["TEST"] = {"NAME": f"{os.environ['TIMETABLING_TEST_DIR']}/test.sqlite3"}
    _database["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # the real one takes most of a second a login
AXES_ENABLED = False  # it refuses client.login(), which has no request
WHITENOISE_AUTOREFRESH = True  # or each test client would list every static file first
