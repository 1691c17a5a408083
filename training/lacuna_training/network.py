"""Gated row attention over one cell's donors, with a prediction head and an exit head on each layer."""

import torch
from torch import Tensor, nn
from torch.nn import functional

WIDTH = 32
HIDDEN = 64
HEAD_WIDTH = 16
# At the start donors are weighted alike, seldom stay put, are blurred a little and are not shifted.
HEAD_START = (0.0, -1.5, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0)


def two_layers(inputs: int, hidden: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, hidden), nn.ReLU(), nn.Linear(hidden, outputs))


def normalise(state: Tensor) -> Tensor:
    return functional.layer_norm(state, (WIDTH,))


def gated_attention(projections: Tensor) -> Tensor:
    """What the engine's fused kernels compute."""
    query, key, value, gate = projections.chunk(4, -1)
    query, key, value = (part.unflatten(-1, (-1, HEAD_WIDTH)).transpose(1, 2) for part in (query, key, value))
    attended = (query @ key.transpose(2, 3) * HEAD_WIDTH**-0.5).softmax(-1) @ value
    return gate.sigmoid() * attended.transpose(1, 2).flatten(2)


def gated_self(projections: Tensor) -> Tensor:
    """For the twin without attention: the same weights, all in use, but no token sees another."""
    query, key, value, gate = projections.chunk(4, -1)
    return gate.sigmoid() * value + query.sigmoid() * key


class Layer(nn.Module):
    def __init__(self, head_outputs: int, attends: bool) -> None:
        super().__init__()
        self.mix = gated_attention if attends else gated_self
        self.project = nn.Linear(WIDTH, 4 * WIDTH)
        self.merge = nn.Linear(WIDTH, WIDTH)
        self.feed = two_layers(WIDTH, HIDDEN, WIDTH)
        self.head = nn.Linear(WIDTH, head_outputs)
        self.exit = two_layers(2 * WIDTH, HIDDEN, 1)
        nn.init.zeros_(self.head.weight)
        self.head.bias.data = torch.tensor(HEAD_START)

    def forward(self, state: Tensor) -> Tensor:
        return self.finish(state, self.mix(self.project(normalise(state))))

    def finish(self, state: Tensor, attended: Tensor) -> Tensor:
        state = state + self.merge(attended)
        return state + self.feed(normalise(state))

    def predict(self, state: Tensor) -> Tensor:
        # The heads place numbers to a thousandth of a deviation, which bfloat16 cannot.
        with torch.autocast("cpu", enabled=False):
            return self.head(normalise(state.float()))

    def log_gain(self, state: Tensor) -> Tensor:
        """How much going deeper will change the answer, judged from the query and the mean token."""
        normal = normalise(state)
        return self.exit(torch.cat([normal[:, 0], normal.mean(1)], -1))[:, 0]


class Network(nn.Module):
    exit_threshold: Tensor

    def __init__(self, layout: dict[str, int], attends: bool = True) -> None:
        super().__init__()
        self.embed = two_layers(layout["TOKEN_FEATURES"], HIDDEN, WIDTH)
        self.layers = [Layer(layout["HEAD_OUTPUTS"], attends) for _ in range(layout["LAYERS"])]
        self.stack = nn.ModuleList(self.layers)
        # A cell leaves once its log gain is below this.
        self.register_buffer("exit_threshold", torch.tensor(0.0))

    def states(self, tokens: Tensor) -> list[Tensor]:
        states = [self.embed(tokens)]
        for layer in self.layers:
            states.append(layer(states[-1]))
        return states[1:]

    def forward(self, tokens: Tensor) -> Tensor:
        """Every layer's prediction: [layers, cells, tokens, outputs]."""
        return torch.stack(
            [layer.predict(state) for layer, state in zip(self.layers, self.states(tokens), strict=True)]
        )
