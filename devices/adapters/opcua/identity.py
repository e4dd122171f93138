"""The application certificate with which Lotone introduces itself (OPC 10000-6, 6.2.2)."""

import socket

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, load_pem_private_key
from cryptography.x509.oid import ExtendedKeyUsageOID
from django.utils.translation import gettext as _

from devices.ports import Unreachable

DAYS = 10 * 365


def make() -> tuple[str, str]:
    """A self-signed certificate and its key, in PEM."""
    from asyncua.crypto import cert_gen

    key, host = cert_gen.generate_private_key(), socket.gethostname()
    names = [x509.UniformResourceIdentifier(f"urn:{host}:lotone"), x509.DNSName(host)]
    uses = [ExtendedKeyUsageOID.CLIENT_AUTH, ExtendedKeyUsageOID.SERVER_AUTH]
    certificate = cert_gen.generate_self_signed_app_certificate(
        key, "Lotone", {}, names, uses, DAYS
    )
    pems = certificate.public_bytes(Encoding.PEM), cert_gen.dump_private_key_as_pem(key)
    return pems[0].decode().strip(), pems[1].decode().strip()


def application_uri(certificate: str, key: str) -> str:
    try:
        loaded = x509.load_pem_x509_certificate(certificate.encode())
        if load_pem_private_key(key.encode(), None).public_key() != loaded.public_key():
            raise ValueError
        names = loaded.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        return names.get_values_for_type(x509.UniformResourceIdentifier)[0]
    except (ValueError, TypeError, IndexError, x509.ExtensionNotFound):
        raise Unreachable(
            _(
                "Lotone's certificate needs an application URI and its own key; empty "
                "it and save to have one made"
            )
        ) from None
