"""Trains the exit heads on the frozen network, and sets the threshold at which cells leave."""

import argparse
import json
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .examples import Examples
from .figures import Scores
from .mixture import Mixture
from .network import Network

BATCH = 256
# Half of the 0.5% that early exit may cost, since other tables will differ from the held-out ones.
RMSE_ALLOWANCE = 1.0025


def gains(mixture: Mixture) -> Tensor:
    """How far each layer's answer is from the last layer's, in hundredths.

    If the last layer is calibrated, that distance is the error that going deeper removes, on average.
    It is far less noisy to learn than the difference between the two errors.
    """
    batch = mixture.batch
    number = (mixture.mean - mixture.mean[-1]).square() / (0.2 + batch.unit.square())
    shares = mixture.class_shares()
    repeats = (batch.bases[:, :, None] == batch.bases[:, None]).sum(-1)
    category = ((shares - shares[-1]).square() / repeats).sum(-1)
    # A draw needs the whole shape of the distribution, not only its mean.
    shape = (mixture.number_loss() - mixture.number_loss()[-1]).square().clamp(max=4) * batch.is_drawn
    return (100 * torch.where(batch.is_category > 0, category, number + 0.03 * shape)).clamp(max=30)[:-1]


def train(network: Network, examples: Examples, steps: int) -> None:
    deciding = network.layers[:-1]
    optimiser = torch.optim.AdamW([weight for layer in deciding for weight in layer.exit.parameters()])
    for step in range(steps):
        batch = examples.take(np.random.default_rng(step).integers(len(examples), size=BATCH))
        with torch.no_grad():
            states = network.states(batch.tokens)
            heads = [layer.predict(state) for layer, state in zip(network.layers, states, strict=True)]
            wanted = gains(Mixture(torch.stack(heads), batch))
        log_gains = torch.stack(
            [layer.log_gain(state) for layer, state in zip(deciding, states, strict=False)]
        )
        torch.nn.functional.poisson_nll_loss(log_gains, wanted).backward()
        optimiser.param_groups[0]["lr"] = 5e-3 * (1 - step / steps)
        optimiser.step()
        optimiser.zero_grad()


def choose_threshold(scores: Scores) -> float:
    """The most eager threshold that stays within the allowance, as do all below it."""
    limit = scores.at(-1)["rmse"] * RMSE_ALLOWANCE
    chosen = -6.0
    for threshold in np.arange(-6, 0.55, 0.1).tolist():
        if scores.at(scores.exit_layers(threshold))["rmse"] > limit:
            break
        chosen = threshold
    return chosen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument("weights", type=Path, help="where the finished weights go")
    parser.add_argument("--examples", type=Path, nargs="+", required=True)
    parser.add_argument("--validation", type=Path, required=True)
    parser.add_argument("--steps", type=int, default=3000)
    parser.add_argument("--cells", type=int, default=80_000, help="held-out cells to set the threshold on")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)

    saved = torch.load(arguments.checkpoint)
    network = Network(saved["layout"])
    network.load_state_dict(saved["network"])
    train(network, Examples(arguments.examples), arguments.steps)
    scores = Scores(network, Examples([arguments.validation]), arguments.cells)
    threshold = choose_threshold(scores)
    network.exit_threshold.fill_(threshold)
    torch.save({"network": network.state_dict(), "layout": saved["layout"]}, arguments.weights)

    exits = scores.exit_layers(threshold)
    for layer in range(len(network.layers)):
        print(
            f"layer {layer + 1}", json.dumps(scores.at(layer)), f"{(exits == layer).float().mean():.1%} leave"
        )
    print(f"early exit at {threshold:.1f}", json.dumps(scores.at(exits)))


if __name__ == "__main__":
    main()
