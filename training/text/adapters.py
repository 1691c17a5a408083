"""Whether tabdlm would gain from a frozen pretrained masked language model with low-rank adapters.

    node scripts/python.js training/text/requirements.txt training/text/adapters.py TABLE.csv COLUMN

Every contender unmasks the same word pieces under the same masks, so their losses can be compared.
"""

import argparse
import csv
import time
from collections.abc import Callable
from pathlib import Path

import torch
from contenders import DISTILBERT, MINILM, Adapted, Small
from torch import Tensor, nn
from transformers import AutoTokenizer

PIECES = 48
HELD_OUT = 96
SAMPLING_STEPS = 48


def read_pieces(table: Path, column: str) -> Tensor:
    """The first word pieces of each different text that has enough. Both models have BERT's vocabulary."""
    with table.open(newline="", encoding="utf-8") as file:
        texts = sorted({row[column] for row in csv.DictReader(file)})
    encoded = AutoTokenizer.from_pretrained(MINILM)(texts, add_special_tokens=False)["input_ids"]
    pieces = torch.tensor([ids[:PIECES] for ids in encoded if len(ids) >= PIECES])
    return pieces[torch.randperm(len(pieces))]


def draw_masks(rows: int) -> Tensor:
    """Rows go evenly from one masked piece to all, so that the mean loss bounds the likelihood."""
    counts = ((torch.arange(rows) + torch.rand(rows)) / rows * PIECES).ceil()
    return torch.rand(rows, PIECES).argsort() < counts[:, None]


def loss_of(model: nn.Module, texts: Tensor, masks: Tensor) -> Tensor:
    losses = nn.functional.cross_entropy(model(texts, masks), texts[masks], reduction="none")
    return (losses * (masks / masks.sum(1, keepdim=True))[masks]).sum() / len(texts)


def train(model: nn.Module, texts: Tensor, steps: int, batch: int, rate: float) -> None:
    learnt = [weight for weight in model.parameters() if weight.requires_grad]
    optimiser = torch.optim.AdamW(learnt, rate, betas=(0.9, 0.98))
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, rate, steps, pct_start=0.1, cycle_momentum=False
    )
    for _ in range(steps):
        optimiser.zero_grad()
        loss_of(model, texts[torch.randint(len(texts), (batch,))], draw_masks(batch)).backward()
        nn.utils.clip_grad_norm_(learnt, 1)
        optimiser.step()
        schedule.step()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("column")
    parser.add_argument("--longer", type=int, default=1, help="multiplies the steps of every contender")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)

    vocabulary, texts = read_pieces(options.table, options.column).unique(return_inverse=True)
    held_out, training = texts[:HELD_OUT], texts[HELD_OUT:]
    masks = draw_masks(HELD_OUT)
    prior = (training.flatten().bincount(minlength=len(vocabulary)) + 0.1).log().log_softmax(0)
    print(f"{len(training)} texts, {len(vocabulary)} different pieces")
    print(
        f"frequencies alone: {-(prior[held_out] * masks / masks.sum(1, keepdim=True)).sum() / HELD_OUT:.2f}"
    )

    # Steps, batch and rate. The steps give each about the same time.
    contenders: dict[str, tuple[Callable[[], nn.Module], int, int, float]] = {
        "small, from scratch": (lambda: Small(prior, PIECES), 1000, 16, 6e-3),
        "DistilBERT": (lambda: Adapted(DISTILBERT, vocabulary, prior), 30, 8, 2e-3),
        "MiniLM": (lambda: Adapted(MINILM, vocabulary, prior), 90, 8, 3e-3),
        "MiniLM, not pretrained": (
            lambda: Adapted(MINILM, vocabulary, prior, pretrained=False),
            90,
            8,
            3e-3,
        ),
    }
    for name, (build, steps, batch, rate) in contenders.items():
        torch.manual_seed(1)
        model = build().eval()
        frozen = {weight: weight.clone() for weight in model.parameters() if not weight.requires_grad}
        started = time.process_time()
        train(model, training, options.longer * steps, batch, rate)
        trained = time.process_time()
        with torch.no_grad():
            loss = loss_of(model, held_out, masks)
        per_row = (time.process_time() - trained) / HELD_OUT * SAMPLING_STEPS
        assert all(weight.equal(before) for weight, before in frozen.items()), "a frozen weight changed"
        millions = sum(weight.numel() for weight in model.parameters()) / 1e6
        print(
            f"{name}: {loss:.2f} nats a piece, {trained - started:.0f} CPU s to train, {per_row:.3f} to"
            f" sample a row, {millions:.1f} million weights",
            flush=True,
        )


if __name__ == "__main__":
    main()
