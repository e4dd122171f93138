"""Who is calling, and what their roles allow."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from orders import roles
from orders.models import ApiToken


def bearer_token(authorization: str) -> str | None:
    scheme, _, token = authorization.partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None] | None:
        token = bearer_token(request.headers.get("Authorization", ""))
        if token is None:
            return None
        if user := ApiToken.holder(token):
            return user, None
        raise AuthenticationFailed("The bearer token is unknown or revoked.")

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "bearerAuth"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class HasRole(BasePermission):
    """Closed by default: a view lists the roles allowed for each action in `action_roles`."""

    message = "Your role does not allow this."

    def has_permission(self, request: Request, view: Any) -> bool:
        action_roles: Mapping[str | None, frozenset[roles.Role]] = getattr(view, "action_roles", {})
        if view.action in (None, "metadata"):  # an unknown method, or OPTIONS
            return roles.has_role(request.user, frozenset().union(*action_roles.values()))
        return roles.has_role(request.user, action_roles.get(view.action, frozenset()))


def caller(request: Request) -> User:
    assert isinstance(request.user, User), "HasRole lets no stranger through"
    return request.user
