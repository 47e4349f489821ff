"""The models on offer by name. Sliders and links are built from these descriptions alone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from dmpviz.models.named import SI, SIR, FourState, Rumor
from dmpviz.models.rfim import RFIM, Gaussian
from dmpviz.models.rules import RuleBased
from dmpviz.models.threshold import Threshold
from dmpviz.parameters import Parameter

Model: TypeAlias = RuleBased | RFIM | Threshold


@dataclass(frozen=True)
class ModelEntry:
    title: str
    summary: str
    build: Callable[..., Model]
    meanings: Mapping[str, str]  # what each state stands for, where its name does not say
    parameters: tuple[Parameter, ...]


def _chance(name: str, symbol: str, meaning: str, event: str, default: float) -> Parameter:
    return Parameter(name, symbol, meaning, f"The chance, each step, that {event}.", default)


def _gaussian_rfim(J: float, h: float, sigma: float, tau: float, field_seed: int) -> RFIM:
    return RFIM(J, h, Gaussian(sigma, field_seed), tau)


_INFECTS = "an infected node infects a given neighbour"

MODELS = {
    "rumor": ModelEntry(
        "Rumor",
        "Spreaders tell their neighbours, and lose interest on meeting others who know.",
        Rumor,
        {"S": "unaware", "I": "spreading", "R": "stopped"},
        (
            _chance("lam", "λ", "spreading", "a spreader tells a given neighbour", 0.3),
            _chance("alpha", "α", "stifling", "a spreading neighbour makes a spreader stop", 0.2),
            Parameter(
                "kappa",
                "κ",
                "stifling by the stopped",
                "The chance, each step, that a neighbour who has stopped makes a spreader stop.",
                0.0,
                rarely_used=True,
            ),
        ),
    ),
    "sir": ModelEntry(
        "SIR epidemic",
        "The infected pass it on until they recover for good.",
        SIR,
        {"S": "susceptible", "I": "infected", "R": "recovered"},
        (
            _chance("lam", "λ", "spreading", _INFECTS, 0.3),
            _chance("mu", "μ", "recovery", "an infected node recovers", 0.2),
        ),
    ),
    "si": ModelEntry(
        "Generalised SI",
        "Infection is for ever, and can also arise between two susceptible nodes or from nowhere.",
        SI,
        {"S": "susceptible", "I": "infected"},
        (
            _chance("lam", "λ", "spreading", _INFECTS, 0.08),
            _chance("epsilon", "ε", "pair infection", "a susceptible neighbour infects", 0.0),
            _chance("nu", "ν", "spontaneous infection", "a node is infected unaided", 0.01),
        ),
    ),
    "four-state": ModelEntry(
        "Four-state",
        "Three contact moves in a row: S to I1, I1 to I2, and I2 to R.",
        FourState,
        {"S": "susceptible", "I1": "stage 1", "I2": "stage 2", "R": "removed"},
        (
            _chance("lam", "λ", "spreading", "a neighbour in I1 moves a node from S to I1", 0.3),
            _chance("alpha", "α", "advance", "a neighbour in I1 moves a node from I1 to I2", 0.2),
            _chance("beta", "β", "removal", "a neighbour in I2 moves a node from I2 to R", 0.2),
        ),
    ),
    "rfim": ModelEntry(
        "Random-field Ising",
        "At zero temperature, spins flip up for good once their field is positive: an avalanche.",
        _gaussian_rfim,
        {},
        (
            Parameter("J", "J", "coupling", "How hard a spin pulls its neighbours.", 0.5, 0, 2),
            Parameter("h", "h", "external field", "The push upward on every spin.", 1, -5, 5, 0.05),
            Parameter("sigma", "σ", "disorder", "The spread of the random fields.", 1, 0, 5, 0.05),
            Parameter(
                "tau", "τ", "flip time", "The mean steps that a flip takes.", 1.5, 1, 10, 0.1
            ),
            Parameter(
                "field_seed",
                "",
                "Field seed",
                "Each seed gives other random fields.",
                default=1,
                low=0,
                high=2**31,
                step=1,
                rarely_used=True,
            ),
        ),
    ),
}
