"""Who opens a socket, and from which page."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, parse_cookie
from django.http.request import split_domain_port, validate_host

from orders.api.access import bearer_token
from orders.models import ApiToken, Scope
from orders.roles import Visitor


class Handshake:
    def __init__(self, scope: Mapping[str, Any]) -> None:
        self._headers = {k.decode("latin-1"): v.decode("latin-1") for k, v in scope["headers"]}

    def is_from_elsewhere(self) -> bool:
        """A browser sends its cookies along from any site's page, but names that site."""
        origin, host = self._headers.get("origin"), self._headers.get("host", "")
        if origin is None or origin in settings.CSRF_TRUSTED_ORIGINS:
            return False
        is_ours = validate_host(split_domain_port(host)[0], settings.ALLOWED_HOSTS)
        return not (is_ours and origin in (f"http://{host}", f"https://{host}"))

    def visitor(self) -> Visitor:
        """Looked up afresh each time, so that signing out or revoking a token takes effect."""
        token = bearer_token(self._headers.get("authorization", ""))
        if token is not None:
            return ApiToken.holder(token, Scope.EVENTS_READ) or AnonymousUser()
        key = parse_cookie(self._headers.get("cookie", "")).get(settings.SESSION_COOKIE_NAME)
        request = HttpRequest()
        request.session = import_module(settings.SESSION_ENGINE).SessionStore(key)
        return auth.get_user(request)
