"""What an engineer enters to reach a device. The admin builds its form from these schemas."""

import ssl
import tempfile
from typing import Annotated, Any, ClassVar, Self
from urllib.parse import SplitResult, urlsplit

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _
from pydantic import Field, SecretStr, field_validator, model_validator

from planning.solvers.documents import Misplaced, Strict

PEM = Field(json_schema_extra={"lines": 3})
Pem = Annotated[str, PEM]
SecretPem = Annotated[SecretStr, PEM]
NO_SECRET = SecretStr("")


class Settings(Strict):
    """Fields of type `SecretStr` are stored encrypted, and never shown again."""

    schemes: ClassVar[tuple[str, ...]]
    example: ClassVar[str]
    foremost: ClassVar[tuple[str, ...]] = ()  # optional fields that the form does not fold away

    address: str = Field(title=_("Address"), max_length=300)

    @property
    def url(self) -> SplitResult:
        return urlsplit(self.address)

    @classmethod
    def secret_names(cls) -> list[str]:
        return [name for name, field in cls.model_fields.items() if field.annotation is SecretStr]

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Add what is made for the engineer when the form is saved."""
        return values

    def split(self) -> tuple[dict[str, Any], dict[str, str]]:
        """What may be shown, and what may not."""
        names = self.secret_names()
        secrets = {name: getattr(self, name).get_secret_value() for name in names}
        public = self.model_dump(mode="json", exclude=set(names), exclude_defaults=True)
        return public, {name: value for name, value in secrets.items() if value}

    @field_validator("address")
    @classmethod
    def _is_address(cls, address: str) -> str:
        url = urlsplit(address)
        if "@" in url.netloc or url.query:
            raise ValueError(
                gettext("should hold no user name, password or key; they have their own fields")
            )
        is_whole = url.scheme in cls.schemes and url.hostname and url.port != 0
        if not is_whole or "#" in address or not address.isprintable():
            raise ValueError(
                gettext("should be an address such as %(example)s") % {"example": cls.example}
            )
        return address.rstrip("/")


class TlsSettings(Settings):
    authority: Pem = Field(
        "",
        title=_("Certificate authority"),
        description=_("For TLS, in PEM. Empty to trust the system's authorities."),
    )

    def tls(self) -> ssl.SSLContext:
        return ssl.create_default_context(cadata=self.authority or None)

    @field_validator("authority")
    @classmethod
    def _is_certificate(cls, text: str) -> str:
        try:
            if text:
                ssl.create_default_context(cadata=text)
        except (ssl.SSLError, TypeError):
            raise ValueError(gettext("is not a certificate in PEM")) from None
        return text


class MqttSettings(TlsSettings):
    schemes = ("mqtt", "mqtts")
    foremost = ("username", "password")
    topic_levels: ClassVar[int] = 1  # at least

    username: str = Field("", title=_("User name"))
    password: SecretStr = Field(NO_SECRET, title=_("Password"))
    client_identity: SecretPem = Field(
        NO_SECRET,
        title=_("Client certificate and key"),
        description=_("Both in PEM, if the broker asks for them."),
    )

    @property
    def topic(self) -> str:
        return self.url.path.strip("/")

    def tls(self) -> ssl.SSLContext:
        context = super().tls()
        if identity := self.client_identity.get_secret_value():
            with tempfile.NamedTemporaryFile("w") as file:  # `ssl` reads keys from nothing else
                file.write(identity)
                file.flush()
                context.load_cert_chain(file.name, password="")
        return context

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        levels = self.topic.split("/")
        if len(levels) < self.topic_levels or "" in levels or "+" in self.topic:
            raise Misplaced(
                gettext("should end with a topic, as in %(example)s") % {"example": self.example},
                "address",
            )
        try:
            if self.client_identity:
                self.tls()
        except ssl.SSLError:
            cause = gettext("should be a certificate and its key in PEM, with no passphrase")
            raise Misplaced(cause, "client_identity") from None
        return self
