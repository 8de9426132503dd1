from django.contrib import admin
from django.urls import URLPattern

from timetabling.admin.base import page_routes
from timetabling.models import Timetable


@admin.register(Timetable)
class TimetableAdmin(admin.ModelAdmin):
    def get_urls(self) -> list[URLPattern]:
        return page_routes(self.admin_site, Timetable) + super().get_urls()
