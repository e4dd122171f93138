from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _
from pydantic import Field, SecretStr, field_validator

from devices.adapters.remote.settings import TlsSettings


class PrinterSettings(TlsSettings):
    schemes = ("http", "https")
    example = "http://octopi.local"
    foremost = ("clears_its_bed",)

    api_key: SecretStr = Field(
        title=_("API key"), description=_("In OctoPrint, under User Settings, Application Keys.")
    )
    clears_its_bed: bool = Field(
        False,
        title=_("It clears its own bed"),
        description=_(
            "Otherwise, after each print somebody clears the bed and deletes the file from "
            "OctoPrint's folder “lotone”."
        ),
    )

    @field_validator("api_key")
    @classmethod
    def _fits_a_header(cls, key: SecretStr) -> SecretStr:
        if not all("!" <= char <= "~" for char in key.get_secret_value()):
            raise ValueError(gettext("should be one word, without accents"))
        return key
