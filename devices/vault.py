"""Encrypts devices' passwords and keys, with a key that follows from the settings' secret key."""

import base64
import json
from typing import TYPE_CHECKING

from django.conf import settings
from django.utils.crypto import salted_hmac

if TYPE_CHECKING:
    from cryptography.fernet import MultiFernet

VERSION = 1


def seal(secrets: dict[str, str], address: str) -> str:
    plain = json.dumps({"version": VERSION, "address": address, "secrets": secrets})
    return _cipher().encrypt(plain.encode()).decode() if secrets else ""


def unseal(sealed: str, address: str) -> dict[str, str]:
    """Nothing for any other address, or whoever may edit one could have the secrets sent there.

    Nothing either if the secret key is no longer the one that sealed them.
    """
    if not sealed:
        return {}
    from cryptography.fernet import InvalidToken

    try:
        plain = json.loads(_cipher().decrypt(sealed))
    except InvalidToken:
        return {}
    return dict(plain["secrets"]) if plain["address"] == address else {}


def _cipher() -> "MultiFernet":
    from cryptography.fernet import Fernet, MultiFernet

    keys = (
        salted_hmac("devices.vault", "", secret, algorithm="sha256").digest()
        for secret in (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)
    )
    return MultiFernet([Fernet(base64.urlsafe_b64encode(key)) for key in keys])
