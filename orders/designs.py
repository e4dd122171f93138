"""Takes in uploaded brick models."""

from collections import Counter
from collections.abc import Sequence

from django.contrib.auth.models import User
from django.core.files import File

from orders.errors import Refusal
from orders.models import Design
from planning.solvers import assembly
from planning.solvers.documents import InputError

MAX_UPLOAD_BYTES = 5_000_000
MAX_LISTED = 60


def read_design(file: File) -> Design:
    """An unsaved design, or a `Refusal` that names what cannot be built."""
    name = "".join(filter(str.isprintable, file.name or ""))[-200:]
    data = file.read(MAX_UPLOAD_BYTES + 1)
    if len(data) > MAX_UPLOAD_BYTES:
        raise Refusal(f"{name}: is larger than {MAX_UPLOAD_BYTES // 10**6} MB", "file")
    try:
        model = assembly.read(data, name)
    except InputError as error:
        raise Refusal(str(error), "file") from None
    if model.manual:
        raise Refusal(f"{name}: the cell cannot place {_listing(model.manual)}", "file")
    counts = Counter((brick.part, brick.color) for brick in model.bricks)
    parts_list = [
        {"part": part, "color": color, "count": count}
        for (part, color), count in sorted(counts.items())
    ]
    return Design(name=name, file=data, document=model.to_data(), parts_list=parts_list)


def _listing(manual: Sequence[assembly.ManualPart]) -> str:
    named = [f"{part.count} x {part.color} {part.id[:40]!r} ({part.reason})" for part in manual]
    return ", ".join(named[:MAX_LISTED]) + (" and more" if named[MAX_LISTED:] else "")


def upload_design(file: File, owner: User | None) -> Design:
    design = read_design(file)
    design.owner = owner
    design.save()
    return design
