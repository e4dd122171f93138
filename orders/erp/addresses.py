"""Keeps webhooks away from private addresses, unless an admin has allowed the network."""

import socket
from collections.abc import Callable, Iterable
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network
from typing import NamedTuple
from urllib.parse import urlsplit

from django.utils.translation import gettext as _

from orders.errors import Refusal

Address = IPv4Address | IPv6Address
Resolver = Callable[[str], Iterable[str]]

_PORTS = {"http": 80, "https": 443}
_NAT64 = IPv6Network("64:ff9b::/96")
_PROTOCOL_ASSIGNMENTS = IPv4Network("192.0.0.0/24")  # older Pythons take most of it for public


class Target(NamedTuple):
    is_secure: bool
    host: str
    port: int
    authority: str  # for the Host header
    path: str


def parse(url: str) -> Target:
    try:
        parts = urlsplit(url)
        port = parts.port or _PORTS.get(parts.scheme)
        is_plain = url.isascii() and url.isprintable() and " " not in url
        if is_plain and parts.scheme in _PORTS and parts.hostname and port:
            if "@" in parts.netloc:
                raise Refusal(_("Leave out the user name: the signature proves the sender."), "url")
            path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
            return Target(parts.scheme == "https", parts.hostname, port, parts.netloc, path)
    except Refusal:
        raise
    except ValueError:
        pass
    raise Refusal(_("Write an address such as https://erp.example.com/hooks/lotone."), "url")


def parse_network(text: str) -> IPv4Network | IPv6Network | None:
    try:
        return ip_network(text.strip(), strict=False) if text.strip() else None
    except ValueError:
        raise Refusal(_("Write it as 10.0.5.20 or 10.0.5.0/24."), "private_network") from None


def resolve(host: str) -> list[str]:
    try:
        return [str(row[4][0]) for row in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)]
    except UnicodeError as error:
        raise OSError(str(error)) from None


def permitted(host: str, private_network: str, resolver: Resolver = resolve) -> list[str]:
    """The host's addresses that may be called. Connect to these, and never to the name again."""
    allowed = parse_network(private_network)
    found = list(dict.fromkeys(resolver(host)))
    if good := [text for text in found if _may_call(_unwrap(ip_address(text)), allowed)]:
        return good
    text = _("%(host)s is at %(found)s, which is neither public nor in the allowed network.")
    raise Refusal(text % {"host": host, "found": ", ".join(found)}, "url")


def _may_call(address: Address, allowed: IPv4Network | IPv6Network | None) -> bool:
    # No allowance covers link-local addresses, where clouds hand out their credentials.
    if address.is_link_local or address.is_multicast or address.is_unspecified:
        return False
    is_special = address.is_reserved or address in _PROTOCOL_ASSIGNMENTS
    is_special |= isinstance(address, IPv6Address) and address.is_site_local
    return (address.is_global and not is_special) or bool(allowed and address in allowed)


def _unwrap(address: Address) -> Address:
    """Several kinds of IPv6 address lead to an IPv4 address that they hold."""
    if isinstance(address, IPv4Address):
        return address
    if address in _NAT64:
        return IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address
