"""A palletiser's path among its obstacles, in 3D."""

from typing import Any

import numpy as np
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from frontend.access import ENGINEERS, for_roles
from planning import tasks
from planning.models import ArmPath, Cell
from planning.motion import arm_paths, pallets
from planning.solvers.arm.pallet import Stacking

FRAMES = 150


@for_roles(ENGINEERS)
@require_safe
def pallet(request: HttpRequest, slug: str) -> HttpResponse:
    """The first slot of the pattern that a cell now uses."""
    cell = get_object_or_404(Cell, slug=slug, kind=Cell.Kind.TOURS)
    if not (found := cell.current and pallets.palletiser(cell.current)):
        raise Http404
    return _go_to(found[1], 1)


@for_roles(ENGINEERS)
@require_safe
def other_slot(request: HttpRequest, digest: str, slot: int) -> HttpResponse:
    return _go_to(get_object_or_404(ArmPath, digest=digest).stacking, slot)


@for_roles(ENGINEERS)
@require_safe
def arm_path_page(request: HttpRequest, digest: str) -> HttpResponse:
    path = get_object_or_404(ArmPath, digest=digest)
    slots = range(1, len(path.stacking.pattern.slots) + 1)
    context = {"path": path, "slots": slots, "drawing": _drawing(path)}
    return render(request, "frontend/motion/arm_path.html", context)


def _go_to(stacking: Stacking, slot: int) -> HttpResponse:
    if not 1 <= slot <= len(stacking.pattern.slots):
        raise Http404
    path, is_new = arm_paths.find(stacking, slot)
    if is_new:
        tasks.queue(tasks.plan_arm_path, path.pk)
    return redirect(path)


def _drawing(path: ArmPath) -> dict[str, Any]:
    """Without a path, the arm stands where it would have set out."""
    stacking, scene = path.stacking, path.stacking.scene(path.slot)
    times, poses = np.zeros(1), np.array([scene.start_deg])
    if path.is_solved:
        given = np.array([(point.time_s, *point.pose_deg) for point in path.motion.trajectory])
        times = np.linspace(0, given[-1, 0], FRAMES)
        poses = np.transpose([np.interp(times, given[:, 0], angles) for angles in given.T[1:]])
    *standing, slot = (obstacle.model_dump() for obstacle in scene.obstacles)
    fixed = len(stacking.arm.obstacles)
    return {
        "obstacles": standing[:fixed],
        "stack": standing[fixed:],
        "slot": slot["box"],
        "load": stacking.pattern.box_under((0, 0, -stacking.gripper_mm)).model_dump(),
        "times": times.round(2).tolist(),
        "joints": scene.joints(poses).transpose(2, 0, 1).round(1).tolist(),
    }
