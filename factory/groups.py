"""Keeps a Django group for each role, and lets engineers use the admin."""

from typing import Any

from django.apps import AppConfig
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission

from orders.roles import Role

ENGINEERED_APPS = ("orders", "planning", "devices")
# Like users, these are a superuser's business.
ADMINS_ONLY = ("apitoken", "auditentry", "webhook", "delivery", "erpnextsite")


def ensure_groups(app_config: AppConfig, **kwargs: Any) -> None:
    if app_config.label not in ENGINEERED_APPS:
        return
    create_permissions(app_config, verbosity=0)  # Django's own receiver may come after this one
    groups = {role: Group.objects.get_or_create(name=role.value)[0] for role in Role}
    permissions = Permission.objects.filter(content_type__app_label=app_config.label)
    groups[Role.ENGINEER].permissions.add(*permissions.exclude(content_type__model__in=ADMINS_ONLY))
