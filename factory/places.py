"""Where things are on this machine. The supervisor reads this too, so it imports no Django."""

import contextlib
import os
import secrets
import tempfile
from pathlib import Path

CODE = Path(__file__).resolve().parent.parent


def data_folder() -> Path:
    """Made on first use, and private, since it holds the database and the secret key."""
    shared = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    folder = Path(os.environ.get("LOTONE_DATA") or Path(shared) / "lotone").expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SystemExit(f"The data folder {folder} cannot be made: {error.strerror}.") from None
    return folder


def note(name: str) -> Path:
    """A file in which a running `up` tells other commands its `address` or its `broker`."""
    return data_folder() / name


def noted(name: str) -> str:
    return note(name).read_text() if note(name).exists() else ""


def secret_key() -> str:
    path = data_folder() / "secret-key"
    if not path.exists():
        # Linking is atomic, so processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with contextlib.suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
