"""Writing a single file where the user asks, without losing one that is there."""

from pathlib import Path

from abm.errors import InputError


def refuse_to_replace(path: Path, overwrite: bool, source: Path | None = None) -> None:
    """Stop before any work if `path` exists. The `source` of the work is never replaced."""
    if path.is_dir():
        raise InputError(f"{path} is a folder: name a file to write.")
    if path.exists() and source is not None and source.exists() and path.samefile(source):
        raise InputError(f"{path} is the file being read: name another to write.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists: name another file, or add --overwrite.")
