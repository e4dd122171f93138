"""Forgets old telemetry. Orders, commands, the stock ledger and the audit log stay for good."""

from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db.models import Q, QuerySet
from django.utils import timezone

from devices.models import Command, SimulatedWork
from devices.ports import Phase
from orders.models import Delivery, Event, SheetImport, Status, StoredAnswer
from planning import trials
from planning.teams import global_plans

TELEMETRY = Q(kind__startswith="command.") | Q(kind__in=("job.waiting", "device.located"))
BATCH = 900  # rows in one transaction, so that no executor waits long


def prune() -> None:
    SessionStore.clear_expired()
    trials.clear_away_old()
    _delete(global_plans.spent_questions())
    _delete(global_plans.old_plans())
    _delete(StoredAnswer.objects.filter(at__lt=timezone.now() - StoredAnswer.KEPT_FOR))
    yesterday = timezone.now() - timedelta(days=1)
    _delete(SheetImport.objects.filter(applied_at=None, uploaded_at__lt=yesterday))
    if settings.KEEP_DAYS:
        cutoff = timezone.now() - timedelta(days=settings.KEEP_DAYS)
        old = Event.objects.filter(TELEMETRY, at__lt=cutoff)
        _delete(old.exclude(order__status__in=Status.open()))
        _delete(_simulated_before(cutoff))
        _delete(Delivery.objects.filter(created_at__lt=cutoff, due_at=None))


def _simulated_before(cutoff: datetime) -> QuerySet[SimulatedWork]:
    """The simulator has a clock of its own, so its records are dated by their commands."""
    last = Command.objects.filter(ended_at__lt=cutoff).order_by("-id")[:BATCH]
    newest = SimulatedWork.objects.filter(key__in=_keys(last)).order_by("id").last()
    ended = SimulatedWork.objects.filter(pk__lte=newest.pk if newest else 0)
    asked_about = _keys(Command.objects.filter(status__in=Command.OPEN))
    return ended.exclude(phase=Phase.RUNNING).exclude(key__in=asked_about)


def _keys(commands: QuerySet[Command]) -> list[str]:
    return [str(key) for key in commands.values_list("key", flat=True)]


def _delete(rows: QuerySet) -> None:
    after = 0
    while batch := list(
        rows.filter(pk__gt=after).order_by("pk").values_list("pk", flat=True)[:BATCH]
    ):
        rows.model.objects.filter(pk__in=batch).delete()
        after = batch[-1]
