"""Who is calling, what their roles and their token allow, and how often."""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from orders import roles
from orders.models import ApiToken, Scope
from orders.rates import Rate


def bearer_token(authorization: str) -> str | None:
    scheme, _space, token = authorization.partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        text = bearer_token(request.headers.get("Authorization", ""))
        if text is None:
            return None
        if token := ApiToken.find(text):
            return token.user, token
        raise AuthenticationFailed(_("The bearer token is unknown, expired or revoked."))

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "bearerAuth"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class HasRole(BasePermission):
    """Closed by default: a view lists the roles allowed for each action in `action_roles`.

    A token with scopes also needs the view's `scope`, or the action's own in `action_scopes`.
    """

    def has_permission(self, request: Request, view: Any) -> bool:
        if not request.user.is_authenticated:
            return False
        if not roles.has_role(request.user, roles_for(view)):
            raise PermissionDenied(_("Your role does not allow this."))
        if isinstance(request.auth, ApiToken) and not request.auth.allows(scope := scope_for(view)):
            text = _("This needs a token with the scope %s.") % scope
            raise PermissionDenied(text if scope else _("This needs a token without scopes."))
        return True


def roles_for(view: Any) -> frozenset[roles.Role]:
    action_roles: Mapping[str | None, frozenset[roles.Role]] = getattr(view, "action_roles", {})
    if view.action in (None, "metadata"):  # an unknown method, or OPTIONS
        return frozenset().union(*action_roles.values())
    return action_roles.get(view.action, frozenset())


def scope_for(view: Any) -> Scope | None:
    action_scopes: Mapping[str, Scope] = getattr(view, "action_scopes", {})
    return action_scopes.get(view.action, getattr(view, "scope", None))


class WithinRate(BaseThrottle):
    """Each token has its own count, as has each signed-in user and each stranger's address."""

    wait_s = 0

    def allow_request(self, request: Request, view: Any) -> bool:
        if isinstance(request.auth, ApiToken):
            key = f"token:{request.auth.digest}"
        elif request.user.is_authenticated:
            key = f"user:{request.user.pk}"
        else:
            key = f"address:{request.META.get('REMOTE_ADDR')}"
        rate = settings.API_RATE if request.user.is_authenticated else settings.STRANGER_RATE
        self.wait_s = Rate(*rate).hit(key)
        return not self.wait_s

    def wait(self) -> float:
        return self.wait_s


def caller(request: Request) -> User:
    assert isinstance(request.user, User), "HasRole lets no stranger through"
    return request.user
