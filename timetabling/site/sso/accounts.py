"""From what the provider says of a person to their account and its groups."""

import logging
import re
import secrets
from typing import Any

from django.contrib.auth.models import Group, User
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError

from timetabling.site.models import CLAIM_LENGTH, Identity
from timetabling.site.sso.config import PREFIX, SignOn
from timetabling.site.sso.errors import AccountClosed, SignOnFailed
from timetabling.store.database import write_transaction

logger = logging.getLogger(__name__)

Claims = dict[str, Any]
NAME_LENGTH = 150  # of each of a User's names
ADDRESS_LENGTH = 254


def verified_address(user: User) -> str:
    """The ready-made site's TIMETABLING_VERIFIED_ADDRESS."""
    identity = Identity.objects.filter(user=user).exclude(verified_address="").last()
    return identity.verified_address if identity else ""


def account_for(config: SignOn, claims: Claims) -> User:
    subject = claims["sub"]
    if not (isinstance(subject, str) and subject.isprintable() and len(subject) <= CLAIM_LENGTH):
        raise SignOnFailed("The provider's `sub` is not a short text.")
    address = _address_if_verified(claims)
    try:
        with write_transaction():
            identity = Identity.objects.filter(issuer=config.issuer, subject=subject).first()
            if identity is None:
                user = _account_with(address, config) or _new_account(address, claims)
                identity = Identity.objects.create(user=user, issuer=config.issuer, subject=subject)
            if not identity.user.is_active:
                raise AccountClosed(f"The account {identity.user} is not active.")
            _note_address(identity, address)
            _follow_groups(identity, _groups_due(config, claims))
    except IntegrityError as error:
        raise SignOnFailed("The same person signed in twice at once.") from error
    return identity.user


def _address_if_verified(claims: Claims) -> str:
    """Only ASCII, because some other letters turn into ASCII ones when letter case is ignored."""
    address, verified = claims.get("email"), claims.get("email_verified")
    if not (verified is True or verified == "true"):  # some providers send a text
        return ""
    if not (isinstance(address, str) and address.isascii() and len(address) <= ADDRESS_LENGTH):
        return ""
    try:
        validate_email(address)
    except ValidationError:
        return ""
    return address.lower()


def _account_with(address: str, config: SignOn) -> User | None:
    """The one account with this address, unless it is somebody else's at this provider."""
    if not address:
        return None
    taken = Identity.objects.filter(issuer=config.issuer).values("user")
    found = list(User.objects.filter(email__iexact=address).exclude(pk__in=taken))
    return found[0] if len(found) == 1 else None


def _new_account(address: str, claims: Claims) -> User:
    """Staff give rights by name. So a name that nobody has verified gets an ending, and cannot pass for another."""
    name = address
    if not name or len(name) > NAME_LENGTH or User.objects.filter(username__iexact=name).exists():
        claimed = re.sub(r"[^\w.@+-]", "", _text(claims, "preferred_username") or _text(claims, "email"))
        name = f"{claimed[:40] or 'user'}-{secrets.token_hex(4)}"
    return User.objects.create_user(
        name, first_name=_text(claims, "given_name"), last_name=_text(claims, "family_name")
    )


def _text(claims: Claims, name: str) -> str:
    value = claims.get(name)
    return value.replace("\0", "")[:NAME_LENGTH] if isinstance(value, str) else ""


def _note_address(identity: Identity, address: str) -> None:
    if address:
        Identity.objects.filter(verified_address=address).update(verified_address="")  # it may have changed hands
        identity.user.email = address
        identity.user.save(update_fields=["email"])
    identity.verified_address = address
    identity.save(update_fields=["verified_address"])


def _groups_due(config: SignOn, claims: Claims) -> set[Group]:
    values = _claim(claims, config.groups_claim)
    if not isinstance(values, list):
        values = [values]
    names = {group for value, group in config.groups if value in values}
    groups = set(Group.objects.filter(name__in=names))
    for name in sorted(names - {group.name for group in groups}):
        logger.warning("%sGROUPS names the group “%s”, which does not exist.", PREFIX, name)
    return groups


def _claim(claims: Any, name: str) -> Any:
    """`realm_access.roles` is `roles` within `realm_access`, unless a claim has that very name."""
    if not isinstance(claims, dict):
        return None
    outer, _dot, inner = name.partition(".")
    if name in claims or not inner:
        return claims.get(name)
    return _claim(claims.get(outer), inner)


def _follow_groups(identity: Identity, due: set[Group]) -> None:
    """A claim takes away only what a claim gave."""
    user, given = identity.user, set(identity.given_groups.all())
    by_hand = set(user.groups.all()) - given
    user.groups.set(by_hand | due)
    identity.given_groups.set(due - by_hand)
    if not user.is_staff and any(group.permissions.exists() for group in due):
        user.is_staff = True  # or the admin would not let them use those rights
        user.save(update_fields=["is_staff"])
