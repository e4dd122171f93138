"""Takes in designs: brick models from anybody, and mechanisms from engineers."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.core.files import File
from django.utils.translation import gettext as _

from orders.errors import Refusal
from orders.models import Design
from planning.solvers import assembly
from planning.solvers.assembly import mechanism
from planning.solvers.documents import InputError

MAX_UPLOAD_BYTES = 5_000_000
MAX_LISTED = 60


def read_design(file: File) -> Design:
    """An unsaved design, or a `Refusal` that names what cannot be built."""
    name = "".join(filter(str.isprintable, file.name or ""))[-200:]
    data = file.read(MAX_UPLOAD_BYTES + 1)
    if len(data) > MAX_UPLOAD_BYTES:
        facts = {"name": name, "megabytes": MAX_UPLOAD_BYTES // 10**6}
        raise Refusal(_("%(name)s: is larger than %(megabytes)d MB") % facts, "file")
    try:
        return _mechanism(data, name) if _is_mechanism(file) else _brick_model(data, name)
    except InputError as error:
        raise Refusal(str(error), "file") from None


def upload_design(file: File, owner: User | None) -> Design:
    if owner and _is_mechanism(file):  # it could name any item in stock
        kinds = ", ".join(assembly.EXTENSIONS)
        text = _("Only an engineer can enter a mechanism. Upload one of: %s.")
        raise Refusal(text % kinds, "file")
    design = read_design(file)
    design.owner = owner
    design.save()
    return design


def name_manual_parts(manual: Sequence[Mapping[str, Any]]) -> str:
    named = [f"{row['count']} x {row['color']} {row['id'][:40]}" for row in manual[:MAX_LISTED]]
    parts = ", ".join(named)
    return _("%(parts)s and more") % {"parts": parts} if manual[MAX_LISTED:] else parts


def _is_mechanism(file: File) -> bool:
    return (file.name or "").lower().endswith(mechanism.EXTENSIONS)


def _brick_model(data: bytes, name: str) -> Design:
    model = assembly.read(data, name)
    counts = Counter((brick.part, brick.color) for brick in model.bricks)
    rows = [
        {"part": part, "color": color, "count": n} for (part, color), n in sorted(counts.items())
    ]
    manual = [part.model_dump() for part in model.manual]
    return Design(name=name, file=data, document=model.to_data(), parts_list=rows, manual=manual)


def _mechanism(data: bytes, name: str) -> Design:
    read = mechanism.read(data, name)
    rows = [{"part": sku, "color": "", "count": n} for sku, n in read.parts_list().items()]
    return Design(name=name, file=data, document=read.to_data(), parts_list=rows, is_mechanism=True)
