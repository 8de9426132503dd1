from functools import partial

from django.contrib import admin
from django.contrib.auth.views import LogoutView
from django.http import HttpResponse
from django.urls import include, path
from django.utils.translation import gettext_lazy as _
from django.views.defaults import permission_denied

from timetabling.public.login import log_in

admin.site.site_header = admin.site.site_title = _("Timetabling")
admin.site.index_title = _("Timetabling office")
admin.site.enable_nav_sidebar = False
admin.site.index_template = "timetabling/admin/index.html"

handler403 = partial(permission_denied, template_name="timetabling/site/forbidden.html")

urlpatterns = [
    path("admin/", admin.site.urls),
    # The admin's own login admits only staff; this one is for students, where their pages require a login.
    path("login/", log_in, name="login"),
    path("logout/", LogoutView.as_view(next_page="login"), name="logout"),
    path("favicon.ico", lambda request: HttpResponse(status=204)),
    path("", include("timetabling.urls")),
]
