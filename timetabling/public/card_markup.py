"""A day's cards as HTML. A template takes longer over a room's week than all the rest of its page does."""

import html

from django.utils.safestring import SafeString

from timetabling.public.cards import Card


class DayCards(list[Card]):
    """The app's template writes them whole. A project's can go through them."""

    def __str__(self) -> SafeString:
        return SafeString("\n".join(map(_card, self)))


def as_markup(text: str) -> str:
    """As a template would write it: escaped, unless it is marked as markup."""
    return text if isinstance(text, SafeString) else html.escape(text)


def _card(card: Card) -> str:
    lines = [
        f'<li class="meeting {card.look}" style="{card.style}">',
        f'<p class="when">{as_markup(card.when)}</p>',
        f'<p class="what">{as_markup(card.title)}</p>',
    ]
    for icon, label, text in card.details:
        lines.append(
            f'<p class="detail"><svg class="icon" aria-hidden="true"><use href="#i-{icon}"/></svg>'
            f'<span><span class="spoken">{as_markup(label)}: </span>{as_markup(text)}</span></p>'
        )
    if card.tags:
        tags = " ".join(f'<span class="tag {tone}">{as_markup(text)}</span>' for tone, text in card.tags)
        lines.append(f'<p class="tags">{tags}</p>')
    lines += (f'<p class="note"><bdi>{as_markup(note)}</bdi></p>' for note in (card.note, card.course_note) if note)
    return "\n".join([*lines, "</li>"])
