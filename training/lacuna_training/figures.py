"""Figures on held-out examples."""

import torch
from torch import Tensor

from .examples import Examples
from .mixture import Mixture
from .network import Network

# One wild outlier would otherwise decide the error of a whole validation set.
LARGEST_MISS = 6


class Scores:
    """Each layer's results for each cell, as tensors of [layers, cells]."""

    @torch.no_grad()
    def __init__(self, network: Network, examples: Examples, count: int) -> None:
        parts = []
        for batch in examples.sample(count):
            pairs = list(zip(network.layers, network.states(batch.tokens), strict=True))
            mixture = Mixture(torch.stack([layer.predict(state) for layer, state in pairs]), batch)
            squares = (mixture.mean - batch.truth).abs().clamp(max=LARGEST_MISS).square()
            gains = torch.stack([layer.log_gain(state) for layer, state in pairs])
            kinds = (kind.expand_as(gains) for kind in (batch.is_category, batch.is_drawn))
            parts.append(torch.stack([mixture.loss(), squares, mixture.is_right(), gains, *kinds]))
        self.losses, self.squares, self.hits, self.log_gains, is_category, is_drawn = torch.cat(parts, -1)
        self.numbers = (is_category[0] == 0) & (is_drawn[0] == 0)
        self.classes = (is_category[0] > 0) & (is_drawn[0] == 0)

    def exit_layers(self, threshold: float) -> Tensor:
        """From 0."""
        leaves = self.log_gains < threshold
        leaves[-1] = True
        return leaves.int().argmax(0)

    def at(self, layers: Tensor | int) -> dict[str, float]:
        cells = torch.arange(self.losses.shape[1])
        return {
            "loss": round(self.losses[layers, cells].mean().item(), 4),
            "rmse": round(self.squares[layers, cells][self.numbers].mean().sqrt().item(), 4),
            "accuracy": round(self.hits[layers, cells][self.classes].mean().item(), 4),
        }
