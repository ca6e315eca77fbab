"""A user's own stage matrix, from a text file or a workbook."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from abm.errors import InputError
from analysis.theory.arrays import Array
from analysis.theory.matrix.eigen import LARGEST_ENTRY, MOST_STAGES
from scenarios.tables import Table, read_grid

__all__ = ["StageMatrix", "read_matrix"]

_TOTAL = re.compile(r"(grand )?(totals?|sum)[:.]?", re.IGNORECASE)
_FROM_THEN_TO = re.compile(r"from\W+to", re.IGNORECASE)
_SPARE_LINES = 60  # for titles, labels and footnotes


@dataclass(frozen=True)
class StageMatrix:
    """A square matrix whose columns are "from" and rows "to", and what to say of its reading."""

    values: Array
    stages: tuple[str, ...]
    notes: tuple[str, ...]


def read_matrix(path: str | Path, *, sheet: str | None = None) -> StageMatrix:
    """Read a square block of numbers. Stage names may stand above it, to its left, or both."""
    grid = read_grid(path, sheet=sheet)
    if max(grid.cells.shape) > MOST_STAGES + _SPARE_LINES:
        raise InputError(f"{path} is too large: a matrix may have at most {MOST_STAGES} stages.")
    text = grid.rows()
    is_number = {c: ~np.isnan(grid.numbers(c, strict=False)) for c in grid.header}
    numbers = {
        row: [column for column in grid.header if is_number[column][position]]
        for position, row in enumerate(text)
    }
    rows = _block(grid, text, numbers)
    header = max((row for row in text if row < rows[0]), default=None)
    columns = [c for c in grid.header if any(c in numbers[row] for row in rows)]
    filled = [c for c in grid.header if any(text[row][c] for row in rows)]
    labels = None if filled[0] in columns else filled[0]

    # Stages may be named by numbers, such as ages. The corner cell then holds none.
    if _is_numbered_header(text, rows, filled, numbers):
        header, rows, labels = rows[0], rows[1:], filled[0]
        columns = [column for column in columns if column != labels]
    elif labels is None and len(columns) == len(rows) + 1 and _are_names(text, rows, numbers):
        labels, columns = columns[0], columns[1:]
    if len(rows) != len(columns):
        raise InputError(
            f"{path} has {len(rows)} rows of numbers (rows {rows[0]} to {rows[-1]}) and "
            f"{len(columns)} columns of them: give one row and one column for each stage, with 0 "
            "in every empty cell."
        )

    above = [text[header][column] for column in columns] if header is not None else []
    if header is not None and labels and _FROM_THEN_TO.fullmatch(text[header][labels]):
        raise grid.error(
            header,
            labels,
            "this says that rows are 'from', but columns must be; transpose the matrix if they "
            "are not, and write to\\from here.",
        )
    beside = [text[row][labels] for row in rows] if labels else []
    stages, order = _stages(grid, above if all(above) else [], beside, len(rows))
    values = np.array([[_entry(grid, row, columns[i]) for i in order] for row in rows])
    left_out = [f"row {row}" for row in text if row > rows[-1]]
    left_out += [f"column {c}" for c in filled if c not in columns and c != labels]
    notes = (f"Not read as part of the matrix: {', '.join(left_out)}.",) if left_out else ()
    return StageMatrix(values, stages, (*grid.notes, *notes))


Cells = dict[int, dict[str, str]]
Numbers = dict[int, list[str]]


def _block(grid: Table, text: Cells, numbers: Numbers) -> list[int]:
    """Return the rows from the first that is mostly numbers to the last, less a row of totals."""
    most = max(map(len, numbers.values()))
    if not most:
        raise InputError(f"{grid.path} holds no numbers: give the matrix, one row for each stage.")
    full = [row for row in text if len(numbers[row]) > most / 2]
    rows = [row for row in text if full[0] <= row <= full[-1]]
    if len(rows) > 1 and _TOTAL.fullmatch(next(filter(None, text[rows[-1]].values()))):
        return rows[:-1]
    return rows


def _is_numbered_header(text: Cells, rows: list[int], filled: list[str], numbers: Numbers) -> bool:
    corner, *others = filled
    across = [text[rows[0]][column] for column in others]
    down = [text[row][corner] for row in rows[1:]]
    return bool(down) and corner not in numbers[rows[0]] and across == down


def _are_names(text: Cells, rows: list[int], numbers: Numbers) -> bool:
    """Tell whether the first column with numbers counts the rows, or mixes ages with words."""
    first = min((c for row in rows for c in numbers[row]), key=lambda c: (len(c), c))
    cells = [text[row][first] for row in rows]
    counts = [[str(start + i) for i in range(len(rows))] for start in (0, 1)]
    # A bare block may be a matrix that has lost a row, so a count is believed only under a header.
    return (cells in counts and rows[0] != next(iter(text))) or any(
        re.fullmatch(r"\d+\+", cell) for cell in cells
    )


def _stages(
    grid: Table, above: list[str], beside: list[str], count: int
) -> tuple[tuple[str, ...], list[int]]:
    """Return the stages' names, and the order that makes the columns match the rows."""
    if beside and not all(beside):
        beside = []
    for names in (above, beside):
        if twice := [name for i, name in enumerate(names) if name in names[:i]]:
            raise InputError(f"{grid.path} has two stages named '{twice[0]}': rename one.")
    across, down = ([_plain(name) for name in names] for names in (above, beside))
    order = list(range(count))
    if across and sorted(across) == sorted(down) and len(set(down)) == count:
        order = [across.index(name) for name in down]
    elif moved := [name for i, name in enumerate(down) if name in across and across[i] != name]:
        raise InputError(
            f"{grid.path}: the stage '{moved[0]}' has one place among the rows and another among "
            "the columns; give both the same names."
        )
    return tuple(beside or above or (f"stage {i + 1}" for i in order)), order


def _plain(name: str) -> str:
    return re.sub(r"[\s_.-]+", " ", name.casefold()).strip()


def _entry(grid: Table, row: int, column: str) -> float:
    value = grid.number(row, column)
    if not 0 <= value <= LARGEST_ENTRY:
        raise grid.error(row, column, f"{value:g} is no rate; give 0 to {LARGEST_ENTRY:g}.")
    return value
