from django.urls import include, path

app_name = "timetabling"
urlpatterns = [
    path("api/v1/", include("timetabling.api.urls")),
    path("", include("timetabling.public.urls")),
]
