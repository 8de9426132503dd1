from typing import Any

from django import template

from timetabling.admin.navigation import page_url, ways_in
from timetabling.models import Term

register = template.Library()
LATEST = 6


@register.inclusion_tag("timetabling/admin/overview.html", takes_context=True)
def timetabling_overview(context: template.Context) -> dict[str, Any]:
    """For an admin's front page: the latest terms, or the ways to make the first."""
    request = context["request"]
    if not request.user.has_perm("timetabling.view_term"):
        return {}
    terms = [(term, page_url(request, "term_home", term.pk)) for term in Term.objects.all()[:LATEST]]
    return {"terms": terms, "urls": ways_in(request)}
