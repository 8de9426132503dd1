from django.urls import include, path

from timetabling.api.views.health import health

app_name = "timetabling"
urlpatterns = [
    path("health/", health, name="health"),
    path("api/v1/", include("timetabling.api.urls")),
    path("", include("timetabling.public.urls")),
]
