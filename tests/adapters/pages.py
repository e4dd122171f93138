"""Uses the admin as an engineer's browser would."""

import html

from django.urls import reverse

from devices.models import Component
from tests.editor.conftest import Form


def submit(client, url, changes):
    """The text of the page that follows."""
    values = Form(client.get(url).text).values | changes
    return html.unescape(client.post(url, values, follow=True).text)


def page(model, row=None):
    if row is None:
        return reverse(f"admin:devices_{model}_add")
    return reverse(f"admin:devices_{model}_change", args=[row.pk])


def choose(client, device, adapter, **values):
    """Choose an adapter for a device, fill its fields in, save and test the connection."""
    fields = {f"{adapter}-{name}": value for name, value in values.items()}
    url = page("component", component_of(device))
    return submit(client, url, {"adapter": adapter, "_test": "on", **fields})


def component_of(device):
    return Component.objects.get(device__name=device)
