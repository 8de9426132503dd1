from django.urls import path, register_converter

from timetabling.public import feeds, search, timetables
from timetabling.public.addresses import FEED, CodeConverter
from timetabling.published.directory import KINDS

register_converter(CodeConverter, "timetabling_code")

TERM = "terms/<timetabling_code:term>/"

urlpatterns = [
    path("", search.index, name="index"),
    path(TERM, search.search, name="term"),
    path(f"{TERM}my/", timetables.personal, name="personal"),
    path(f"{TERM}my/{FEED}", feeds.feed, name="personal_feed"),
]
for kind, plural in KINDS.items():
    record = f"{TERM}{plural}/<timetabling_code:code>/"
    urlpatterns += [
        path(f"{TERM}{plural}/", search.search, {"kind": kind}, name=plural),
        path(record, timetables.record, {"kind": kind}, name=kind),
        path(f"{record}{FEED}", feeds.feed, {"kind": kind}, name=f"{kind}_feed"),
    ]
