"""Reads EMAIL_URL."""

from typing import Any
from urllib.parse import unquote, urlsplit

PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


def settings_for(address: str) -> dict[str, Any]:
    if not address:
        return {"EMAIL_BACKEND": "frontend.mail.Console"}
    try:
        url = urlsplit(address)
        usual, port = PORTS[url.scheme], url.port
    except (KeyError, ValueError):
        url = urlsplit("")
    if not url.hostname:
        raise SystemExit(
            "EMAIL_URL should be such as smtp+tls://user:password@mail.example.com, "
            f"and start with one of {', '.join(PORTS)}."
        )
    return {
        "EMAIL_HOST": url.hostname,
        "EMAIL_PORT": port or usual,
        "EMAIL_HOST_USER": unquote(url.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(url.password or ""),
        "EMAIL_USE_TLS": url.scheme == "smtp+tls",
        "EMAIL_USE_SSL": url.scheme == "smtps",
        "EMAIL_TIMEOUT": 10,
    }
