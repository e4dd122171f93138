"""Which device stacks a cell's finished units, and which units it can take."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _

from planning.builds import Build
from planning.models import CellRevision
from planning.solvers.documents import InputError
from planning.solvers.rmdp.layout import Device, Layout
from planning.solvers.rmdp.lifted import Domain, Palletising
from planning.solvers.rmdp.situation import Part

STUD_MM, PLATE_MM = 8, 3.2


def on_pallet(part: str) -> str:
    """The fact that says where a part has been stacked. It is "" until then."""
    return f"on-pallet({part})"


def palletiser(revision: CellRevision) -> tuple[Device, Palletising] | None:
    palletising = revision.domain.palletise
    devices = revision.layout.of_kind(palletising.device) if palletising else []
    return (devices[0], palletising) if palletising and devices else None


def check_layout(domain: Domain, layout: Layout) -> None:
    devices = layout.of_kind(domain.palletise.device) if domain.palletise else []
    if len(devices) > 1 or any(d.node != layout.output or d.is_vehicle for d in devices):
        text = _("A cell has one palletiser at most, which stands at %(output)s")
        raise InputError(text % {"output": layout.output})


def facts_at_start(
    revision: CellRevision, parts: Sequence[Part], built: Mapping[str, Build]
) -> dict[str, str]:
    """One for each loose part of the finished unit. None if it is to stay at the output."""
    found = palletiser(revision)
    if not (found and all(_fits(build, found[1].pattern.box_mm) for build in built.values())):
        return {}
    return {on_pallet(part.name): "" for part in parts if not part.joins}


def _fits(build: Build, box_mm: Sequence[float]) -> bool:
    """Only a brick model's size is known. It stays upright, but may be turned."""
    if not (bricks := build.bricks):
        return True
    x, y, z = (
        max(b[axis] + b[f"d{axis}"] for b in bricks) - min(b[axis] for b in bricks)
        for axis in "xyz"
    )
    sides = zip(sorted([x, y]), sorted(box_mm[:2]), strict=True)
    return all(studs * STUD_MM <= side for studs, side in sides) and z * PLATE_MM <= box_mm[2]
