from django.contrib import admin
from django.urls import URLPattern

from timetabling.admin.base import page_routes
from timetabling.models import Term


@admin.register(Term)
class TermAdmin(admin.ModelAdmin):
    search_fields = ["code", "name"]

    def get_urls(self) -> list[URLPattern]:
        return page_routes(self.admin_site, None) + page_routes(self.admin_site, Term) + super().get_urls()
