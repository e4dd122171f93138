"""Chooses the reader for a file."""

from pathlib import Path, PurePath

from planning.solvers import documents
from planning.solvers.assembly import brick_json, ldraw
from planning.solvers.assembly.limits import MAX_FILE_BYTES
from planning.solvers.assembly.model import Model
from planning.solvers.documents import InputError

_READERS = {".json": brick_json.parse, ".ldr": ldraw.parse, ".mpd": ldraw.parse}
EXTENSIONS = tuple(_READERS)


def read(data: bytes, name: str) -> Model:
    """The model in a file's contents, in the format that its name's extension says."""
    reader = _READERS.get(PurePath(name).suffix.lower())
    if reader is None:
        cause = f"is not a brick model: its name should end in one of {', '.join(EXTENSIONS)}"
        raise InputError(cause, source=name)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"is larger than {MAX_FILE_BYTES // 10**6} MB", source=name)
    return reader(documents.decode(data, name), name)


def load(path: str | Path) -> Model:
    return read(documents.read_bytes(path), str(path))
