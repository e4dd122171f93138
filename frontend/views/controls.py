"""What an operator does to a cell, its devices and its alarms."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST, require_safe

from devices import operating
from devices.models import Alarm, Answer
from frontend.access import SignedInRequest, for_roles
from frontend.forms import FAULTS, AnswerForm, FaultForm
from frontend.state import floor
from frontend.views.dialogs import ask, cleaned, done, explains_refusals
from orders import roles
from planning.models import Device


@for_roles(roles.OPERATORS)
@require_POST
def set_paused(request: SignedInRequest, slug: str, paused: bool) -> HttpResponse:
    cell = get_object_or_404(floor.published_cells(), slug=slug)
    operating.set_paused(cell, paused, request.user.username)
    return done(request, "cell", slug)


@for_roles(roles.OPERATORS)
@require_safe
def device_menu(request: SignedInRequest, slug: str, name: str) -> HttpResponse:
    cell = get_object_or_404(floor.published_cells(), slug=slug)
    for device in floor.read_floor(cell).devices:
        if device.name == name:
            return ask(request, "device", {"cell": cell, "device": device, "faults": FAULTS})
    raise Http404


@for_roles(roles.OPERATORS)
@require_POST
def set_in_service(
    request: SignedInRequest, slug: str, name: str, in_service: bool
) -> HttpResponse:
    operating.set_in_service(_device(slug, name), in_service, request.user.username)
    return done(request, "cell", slug)


@for_roles(roles.OPERATORS)
@require_POST
@explains_refusals
def inject_fault(request: SignedInRequest, slug: str, name: str) -> HttpResponse:
    fault = cleaned(FaultForm(request.POST))["fault"]
    operating.inject_fault(_device(slug, name), fault, request.user.username)
    return done(request, "cell", slug)


@for_roles(roles.OPERATORS)
@require_POST
@explains_refusals
def repair(request: SignedInRequest, slug: str, name: str) -> HttpResponse:
    operating.inject_fault(_device(slug, name), None, request.user.username)
    return done(request, "cell", slug)


@for_roles(roles.OPERATORS)
@require_POST
@explains_refusals
def take_alarm(request: SignedInRequest, pk: int) -> HttpResponse:
    alarm = get_object_or_404(Alarm, pk=pk)
    operating.take_alarm(alarm, request.user.username)
    return done(request, "cell", alarm.cell.slug)


@for_roles(roles.OPERATORS)
@require_POST
@explains_refusals
def answer_alarm(request: SignedInRequest, pk: int) -> HttpResponse:
    alarm, given = get_object_or_404(Alarm, pk=pk), cleaned(AnswerForm(request.POST))
    if given["answer"] == Answer.SCRAP and not given["confirmed"]:
        return ask(request, "scrap_alarm", {"alarm": alarm, "note": given["note"]})
    operating.answer_alarm(alarm, given["answer"], request.user.username, given["note"])
    return done(request, "cell", alarm.cell.slug)


def _device(slug: str, name: str) -> Device:
    return get_object_or_404(Device, cell__slug=slug, name=name)
