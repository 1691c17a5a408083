"""Reads the examples that the engine wrote. See training/examples/record.ts."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor


@dataclass
class Batch:
    tokens: Tensor
    bases: Tensor
    shifts: Tensor
    matches: Tensor
    unit: Tensor
    truth: Tensor
    low: Tensor
    high: Tensor
    is_category: Tensor
    is_drawn: Tensor


class Examples:
    """Several files of examples, mapped from disk and indexed as one."""

    def __init__(self, names: list[Path]) -> None:
        descriptions = [json.loads(name.with_suffix(".json").read_text()) for name in names]
        self.layout: dict[str, int] = descriptions[0]["layout"]
        self._fields: dict[str, int] = descriptions[0]["fields"]
        self._token_steps: int = descriptions[0]["tokenSteps"]
        shape = (-1, self.layout["TOKENS"], self.layout["TOKEN_FEATURES"])
        width = sum(self._fields.values())
        self._tokens = [np.memmap(n.with_suffix(".tokens"), np.int16, "r").reshape(shape) for n in names]
        self._targets = [
            np.memmap(n.with_suffix(".targets"), np.float32, "r").reshape(-1, width) for n in names
        ]
        self._starts = np.cumsum([0, *(len(targets) for targets in self._targets)])

    def __len__(self) -> int:
        return int(self._starts[-1])

    def take(self, indices: np.ndarray) -> Batch:
        ordered = np.sort(indices)
        parts = np.split(ordered, np.searchsorted(ordered, self._starts[1:-1]))

        def gather(files: list[np.ndarray]) -> Tensor:
            picked = [
                file[part - start] for file, part, start in zip(files, parts, self._starts, strict=False)
            ]
            return torch.from_numpy(np.concatenate(picked))

        columns = gather(list(self._targets)).split(list(self._fields.values()), 1)
        fields = {name: column.squeeze(1) for name, column in zip(self._fields, columns, strict=True)}
        fields["shifts"] = fields["shifts"].unflatten(1, (-1, self.layout["SHIFTS"]))
        return Batch(tokens=gather(list(self._tokens)) / self._token_steps, **fields)

    def sample(self, count: int, size: int = 500) -> Iterator[Batch]:
        """The same `count` examples on every call."""
        chosen = np.random.default_rng(0).permutation(len(self))[:count]
        return (self.take(chosen[start : start + size]) for start in range(0, len(chosen), size))
