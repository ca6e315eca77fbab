"""Writing files so that a crash never leaves half of one under its real name."""

import csv
import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path, and move what was written there to `path` if all went well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, whole or not at all."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def inert(text: str) -> str:
    """Return a name as a cell that a spreadsheet will show, and not run as a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def csv_line(cells: Iterable[object]) -> str:
    """Return cells as one line of CSV, without its end. Text is made inert, and NaN left blank."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(
        inert(cell) if isinstance(cell, str) else "" if cell != cell else cell for cell in cells
    )
    return line.getvalue()


def write_table(path: Path, table: "pd.DataFrame") -> None:
    """Write a table as CSV, whole or not at all."""
    rows = [tuple(table.columns), *table.itertuples(index=False, name=None)]
    write_text(path, "".join(csv_line(row) + "\n" for row in rows))
