"""A model's own checks, for an action that has no form to show them in."""

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.text import capfirst

from timetabling.common.errors import Refused


def require_valid(record: Model, *unchecked: str) -> None:
    try:
        record.full_clean(exclude=unchecked, validate_unique=False, validate_constraints=False)
    except ValidationError as error:
        labels = {field.name: f"{capfirst(field.verbose_name)}: " for field in record._meta.fields}
        # Django's own messages, which have a code, do not say which field they are about.
        mistakes = [
            (labels.get(name, "") if mistake.code else "") + mistake.messages[0]
            for name, own in error.error_dict.items()
            for mistake in own
        ]
        raise Refused(" ".join(mistakes)) from None
