"""A day's cards as HTML. A template takes longer over a room's week than all the rest of its page does."""

from collections.abc import Iterable

from django.utils.safestring import SafeString

from timetabling.public.cards import Card
from timetabling.public.form_letters import as_markup


def cards_markup(cards: Iterable[Card]) -> SafeString:
    return SafeString("\n".join(map(_card, cards)))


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
