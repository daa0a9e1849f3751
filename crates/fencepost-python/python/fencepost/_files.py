"""Finds files, and writes them whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable
from pathlib import Path

PathLike = str | os.PathLike[str]


def files_under(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    """Each file, and for each folder, those under it by name, without hidden ones or backups."""
    files = []
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        inside = (
            each for each in sorted(path.rglob("*")) if each.is_file() and each.name[-1] != "~"
        )
        shown = [e for e in inside if not any(p.startswith(".") for p in e.relative_to(path).parts)]
        files += shown if path.is_dir() else [path]
    return files


def write_whole(path: PathLike, text: str) -> None:
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
