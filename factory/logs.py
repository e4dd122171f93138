"""Logs go to standard error: as lines for a person, or as JSON for a collector."""

import logging
from typing import TYPE_CHECKING, Any

from factory import environment

if TYPE_CHECKING:
    from orders.models import Event

event_log = logging.getLogger("lotone.events")


def configuration(process: str) -> dict[str, Any]:
    style = environment.choice("LOTONE_LOG_FORMAT", ["plain", "json"])
    level = environment.choice("LOTONE_LOG_LEVEL", ["warning", "info", "error"]).upper()
    formatters = {
        "plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
        "json": {
            "()": "pythonjsonlogger.json.JsonFormatter",
            "fmt": ["levelname", "name", "message"],
            "rename_fields": {"levelname": "level", "name": "logger"},
            "static_fields": {"process": process},
            "timestamp": "time",
        },
    }
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {style: formatters[style]},
        "handlers": {"console": {"class": "logging.StreamHandler", "formatter": style}},
        # Libraries say too much below a warning, and some would name addresses with their keys.
        "root": {"handlers": ["console"], "level": "ERROR" if level == "ERROR" else "WARNING"},
        "loggers": {
            "lotone": {"level": level},
            "django": {"level": "WARNING"},
            "django.request": {"level": "ERROR"},  # a refused request is the caller's news
        },
    }


def log_event(event: "Event", **kwargs: Any) -> None:
    fields = {"kind": event.kind, "cell": event.cell, "order": event.order_id, "job": event.job_id}
    event_log.info("%s", event.text, extra=fields)
