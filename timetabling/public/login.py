"""A login page in the look and language of the timetables. The app does not route it: a project has its own."""

from typing import Any

from django.contrib.auth.views import LoginView

from timetabling.public.frame import PublicPage


class LoginPage(LoginView):
    template_name = "timetabling/public/login.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context) | PublicPage(self.request).frame()
