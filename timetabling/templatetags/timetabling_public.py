"""`{% fragment name=value %}…{% endfragment %}`: a part that many pages have in common, rendered once."""

from collections.abc import Hashable
from functools import lru_cache

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token, token_kwargs
from django.urls import get_script_prefix
from django.utils.translation import get_language

VARIANTS_KEPT = 1024  # of each part

register = template.Library()


class FragmentNode(template.Node):
    """Its contents see only the values that it names, and are kept under those, so they cannot go stale."""

    def __init__(self, nodelist: NodeList, values: dict[str, FilterExpression]) -> None:
        self.nodelist, self.values = nodelist, values
        self._kept = lru_cache(VARIANTS_KEPT, typed=True)(self._render)

    def render(self, context: template.Context) -> str:
        values = {name: value.resolve(context) for name, value in self.values.items()}
        return self._kept(context.template, get_language(), get_script_prefix(), **values)

    def _render(self, page: template.Template, _language: str, _prefix: str, /, **values: Hashable) -> str:
        context = template.Context(values)
        with context.bind_template(page):
            return self.nodelist.render(context)


@register.tag
def fragment(parser: Parser, token: Token) -> FragmentNode:
    values = token_kwargs(token.split_contents()[1:], parser)
    nodelist = parser.parse(["endfragment"])
    parser.delete_first_token()
    return FragmentNode(nodelist, values)
