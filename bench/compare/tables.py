"""Reads a folder of tables, and turns their text into numbers."""

import csv
import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .arrays import Cells, Mask, Values
from .errors import InputError

MIN_ROWS = 20
MAX_LABELS = 100  # more than this in an undeclared column suggests ids or free text
GAP_MARKERS = {"NA", "N/A", "NaN", "nan", "null", "NULL", "?"}


@dataclass(frozen=True)
class Table:
    name: str
    header: list[str]
    cells: Cells
    categorical: Mask
    target: int
    left_out: list[str]

    @property
    def categorical_names(self) -> list[str]:
        return [name for name, is_category in zip(self.header, self.categorical, strict=True) if is_category]


def read_csv(path: Path) -> tuple[list[str], Cells]:
    """Raises ValueError unless the file is a rectangle of UTF-8 text."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        header, *rows = [row for row in csv.reader(file) if row] or [[]]
    for number, row in enumerate(rows, start=1):
        if len(row) != len(header):
            raise ValueError(f"row {number} has {len(row)} cells, but the header has {len(header)}")
    return header, np.array(rows, dtype=object).reshape(len(rows), len(header))


def write_csv(path: Path, header: list[str], cells: Cells) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *cells.tolist()])


def is_number(text: str) -> bool:
    try:
        return "_" not in text and math.isfinite(float(text))
    except ValueError:
        return False


def encode(parts: list[Cells], categorical: Mask) -> list[Values]:
    """Encodes tables with the same columns together, so that a label has one code in all of them."""
    cells = np.vstack(parts)
    values = np.full(cells.shape, np.nan)
    for j, column in enumerate(cells.T):
        known = column != ""
        text = column[known]
        values[known, j] = np.unique(text, return_inverse=True)[1] if categorical[j] else text.astype(float)
    return np.split(values, np.cumsum([len(part) for part in parts[:-1]], dtype=int))


def build_table(name: str, header: list[str], cells: Cells, schema: dict[str, Any]) -> Table:
    """Applies a table's entry in schema.json, and infers whatever that leaves unsaid."""
    declared, target = schema.get("categorical"), schema.get("target")
    for column in [*(declared or []), *([target] if target else [])]:
        if column not in header:
            raise ValueError(f'schema.json names the column "{column}", which is not in the header')
    if len(set(header)) < len(header):
        raise ValueError("two columns have the same name")

    cells = cells.copy()
    is_category: dict[str, bool] = {}
    for title, column in zip(header, cells.T, strict=True):
        distinct = set(column) - {""}
        words = {text for text in distinct if not is_number(text)}
        if declared is None:
            category = bool(words - GAP_MARKERS) or words == distinct or len(distinct) == 2
        else:
            category = title in declared
        if not category:
            if words - GAP_MARKERS:
                raise ValueError(f'"{title}" is not categorical, but holds "{min(words - GAP_MARKERS)}"')
            column[np.isin(column, list(words))] = ""
        is_text = declared is None and category and len(distinct) > MAX_LABELS
        if (column != "").any() and not is_text:
            is_category[title] = category

    kept = list(is_category)
    if len(kept) < 2 or len(cells) < MIN_ROWS:
        raise ValueError(f"it needs at least {MIN_ROWS} rows and 2 usable columns, separated by commas")
    if target and target not in kept:
        raise ValueError(f'the target "{target}" is empty or has more than {MAX_LABELS} labels')
    return Table(
        name=name,
        header=kept,
        cells=cells[:, [header.index(title) for title in kept]],
        categorical=np.array(list(is_category.values())),
        target=kept.index(target or kept[-1]),
        left_out=[title for title in header if title not in is_category],
    )


def read_schemas(path: Path) -> dict[str, dict[str, Any]]:
    try:
        schemas = json.loads(path.read_text(encoding="utf-8-sig")) if path.exists() else {}
    except ValueError as error:
        raise InputError(f"{path} is not JSON: {error}.") from error
    if not isinstance(schemas, dict) or not all(isinstance(entry, dict) for entry in schemas.values()):
        raise InputError(f'{path} must look like {{"TABLE": {{"categorical": ["A"], "target": "B"}}}}.')
    return schemas


def load_tables(folder: Path, names: list[str]) -> list[Table]:
    """The named tables, or all of them if none is named."""
    paths = {path.stem: path for path in sorted(folder.glob("*.csv"))}
    if not paths:
        raise InputError(f"{folder} holds no .csv file.")
    schemas = read_schemas(folder / "schema.json")
    tables = []
    for name in names or paths:
        if name not in paths:
            raise InputError(f"{folder} has no {name}.csv. Its tables are {', '.join(paths)}.")
        try:
            tables.append(build_table(name, *read_csv(paths[name]), schemas.get(name, {})))
        except (ValueError, csv.Error) as error:
            raise InputError(f"{paths[name]} cannot be used: {error}.") from error
    return tables
