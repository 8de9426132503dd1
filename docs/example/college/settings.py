"""A small college's ERP. These settings are for trying it on your own computer."""

from pathlib import Path

BASE_DIR = Path(__file__).resolve().parents[1]

DEBUG = True
SECRET_KEY = "for-this-example-only"
ROOT_URLCONF = "college.urls"
TIME_ZONE = "Europe/Lisbon"
STATIC_URL = "/static/"
AUTH_USER_MODEL = "campus.Person"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "portal"
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": BASE_DIR / "college.sqlite3",
        "ATOMIC_REQUESTS": True,
        "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"},
        "TEST": {"NAME": BASE_DIR / "test.sqlite3"},  # a file, since a solve uses it from several threads
    }
}
INSTALLED_APPS = [
    "campus",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
]
MIDDLEWARE = [
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "DIRS": [BASE_DIR / "../../templates"],  # only while timetabling runs from its checkout
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

# Timetabling
INSTALLED_APPS += ["timetabling", "django_q", "rest_framework.authtoken", "drf_spectacular_sidecar"]
Q_CLUSTER = {"orm": "default", "workers": 1, "queue_limit": 1, "timeout": 3600, "retry": 3700}
TIMETABLING_HOST_NAME = "the college's records"
TIMETABLING_HOST_OWNS = [
    "students",
    "enrolments",
    "teachers.code",
    "teachers.name",
    "courses.code",
    "courses.name",
    "courses.sessions",
    "courses.teachers",
    "courses.modules",
    "courses.part",
    "courses.limit",
]
