"""The models on offer by name. Sliders and links are built from these descriptions alone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from dmpviz.base.parameters import Parameter
from dmpviz.models.named import SEIR, SI, SIR, FourState, Rumor
from dmpviz.models.rates import Rate
from dmpviz.models.rfim import RFIM, Gaussian
from dmpviz.models.rules import Rule, RuleBased, RuleModel
from dmpviz.models.threshold import Share, Threshold

Model: TypeAlias = RuleBased | RFIM | Threshold


@dataclass(frozen=True)
class ModelEntry:
    title: str
    summary: str
    build: Callable[..., Model]
    meanings: Mapping[str, str]  # what each state stands for, where its name does not say
    parameters: tuple[Parameter, ...]
    needs_company: bool = False  # one source alone spreads nothing
    subject: str = "infection"  # what spreads
    arrows: tuple[tuple[str, str, str], ...] = ()  # of its diagram, where it has no rules
    # The rates for which the app offers a duration, each with the state that it ends.
    stays: Mapping[str, str] = field(default_factory=dict)


def chance(name: str, symbol: str, meaning: str, event: str, default: float, per: str) -> Parameter:
    about = f"The chance, each step, that {event}."
    return Parameter(name, symbol, meaning, about, default, per=per, is_chance=True)


def _seed(name: str, meaning: str, about: str) -> Parameter:
    return Parameter(name, "", meaning, about, 1, 0, 2**31, 1, rarely_used=True)


def _gaussian_rfim(J: float, h: float, sigma: float, tau: float, field_seed: int) -> RFIM:
    return RFIM(J, h, Gaussian(sigma, field_seed), tau)


def _watts(threshold: float | str, lam: Rate, mu: Rate) -> Threshold:
    return Threshold(lam, mu, Share(threshold))


def _sis(lam: Rate, mu: Rate) -> RuleModel:
    rules = [Rule("S", "I", lam, "I", "lam"), Rule("I", "S", mu, name="mu")]
    return RuleModel(["S", "I"], rules, reversible=True)


def _sirs(lam: Rate, mu: Rate, gamma: Rate) -> RuleModel:
    rules = [Rule("S", "I", lam, "I", "lam"), Rule("I", "R", mu, name="mu")]
    return RuleModel(["S", "I", "R"], [*rules, Rule("R", "S", gamma, name="gamma")], True)


_LAM = chance("lam", "λ", "spreading", "an infected node infects a given neighbour", 0.3, "edge")
_MU = chance("mu", "μ", "recovery", "an infected node recovers", 0.2, "node")
_TELLING = chance("lam", "λ", "spreading", "a spreader tells a given neighbour", 0.3, "edge")
_ALPHA = chance(
    "alpha", "α", "stifling", "a spreading neighbour makes a spreader stop", 0.2, "edge"
)
_KAPPA = chance(
    "kappa",
    "κ",
    "stifling by the stopped",
    "a neighbour who has stopped makes a spreader stop",
    0.1,
    "edge",
)
_GETTING_THROUGH = chance(
    "lam", "λ", "spreading", "an infected node gets through to a given neighbour", 0.5, "edge"
)
_EPIDEMIC = {"S": "susceptible", "E": "exposed", "I": "infected", "R": "recovered"}
_GOSSIP = {"S": "unaware", "I": "spreading", "R": "stopped"}

MODELS = {
    "rumor": ModelEntry(
        "Rumor",
        "Spreaders tell their neighbours, and lose interest on meeting other spreaders.",
        Rumor,
        _GOSSIP,
        (_TELLING, _ALPHA, replace(_KAPPA, default=0.0, rarely_used=True)),
        subject="rumor",
    ),
    "rumor-stiflers": ModelEntry(
        "Rumor with stiflers",
        "Spreaders also lose interest on meeting those who have stopped.",
        Rumor,
        _GOSSIP,
        (_TELLING, _ALPHA, _KAPPA),
        subject="rumor",
    ),
    "sir": ModelEntry(
        "SIR epidemic",
        "The infected pass it on until they recover for good.",
        SIR,
        _EPIDEMIC,
        (_LAM, _MU),
        stays={"mu": "I"},
    ),
    "cascade": ModelEntry(
        "Independent cascade",
        "SIR with μ = 1: each node has a single step in which to pass it on.",
        SIR.cascade,
        {"S": "inactive", "I": "just activated", "R": "activated"},
        (_LAM,),
        subject="cascade",
    ),
    "seir": ModelEntry(
        "SEIR epidemic",
        "Like SIR, but the newly infected wait before they can pass it on.",
        SEIR,
        _EPIDEMIC,
        (_LAM, chance("nu", "ν", "onset", "an exposed node becomes infectious", 0.5, "node"), _MU),
        stays={"nu": "E", "mu": "I"},
    ),
    "sis": ModelEntry(
        "SIS epidemic",
        "The recovered can catch it again at once, as with a cold.",
        _sis,
        _EPIDEMIC,
        (replace(_LAM, default=0.2), replace(_MU, default=0.3)),
    ),
    "sirs": ModelEntry(
        "SIRS epidemic",
        "Like SIR, but immunity wears off.",
        _sirs,
        _EPIDEMIC,
        (_LAM, _MU, chance("gamma", "γ", "waning", "a node loses its immunity", 0.1, "node")),
    ),
    "si": ModelEntry(
        "Generalised SI",
        "Infection is for ever, and can also arise between two susceptible nodes or from nowhere.",
        SI,
        _EPIDEMIC,
        (
            replace(_LAM, default=0.08),
            chance(
                "epsilon", "ε", "pair infection", "a susceptible neighbour infects", 0.0, "edge"
            ),
            chance("nu", "ν", "spontaneous infection", "a node is infected unaided", 0.01, "node"),
        ),
    ),
    "four-state": ModelEntry(
        "Four-state",
        "Three contact moves in a row: S to I1, I1 to I2, and I2 to R.",
        FourState,
        {"S": "susceptible", "I1": "stage 1", "I2": "stage 2", "R": "removed"},
        (
            chance(
                "lam", "λ", "spreading", "a neighbour in I1 moves a node from S to I1", 0.3, "edge"
            ),
            chance(
                "alpha", "α", "advance", "a neighbour in I1 moves a node from I1 to I2", 0.2, "edge"
            ),
            chance(
                "beta", "β", "removal", "a neighbour in I2 moves a node from I2 to R", 0.2, "edge"
            ),
        ),
    ),
    "threshold": ModelEntry(
        "Threshold",
        "A node is infected only once enough different neighbours have each passed it on.",
        Threshold,
        _EPIDEMIC,
        (
            _GETTING_THROUGH,
            replace(_MU, default=0.1),
            Parameter(
                "threshold",
                "A",
                "threshold",
                "How many neighbours it takes.",
                2,
                1,
                8,
                1,
                per="node",
            ),
        ),
        needs_company=True,
        arrows=(("S", "I", "A neighbours"), ("I", "R", "μ")),
    ),
    "watts": ModelEntry(
        "Threshold as a share",
        "Watts's cascade model: a node joins in once a large enough share of its neighbours has.",
        _watts,
        {"S": "holding out", "I": "joined", "R": "gone quiet"},
        (
            Parameter(
                "threshold",
                "φ",
                "threshold",
                "The share of its neighbours that it takes, rounded up, and at least one.",
                0.1,
                per="node",
            ),
            replace(_GETTING_THROUGH, default=0.2),
            chance("mu", "μ", "going quiet", "a node stops passing it on", 0.0, "node"),
        ),
        needs_company=True,
        subject="cascade",
        arrows=(("S", "I", "a share φ"), ("I", "R", "μ")),
    ),
    "rfim": ModelEntry(
        "Random-field Ising",
        "Spins flip up for good once their field is positive, and so pull others along.",
        _gaussian_rfim,
        {},
        (
            Parameter(
                "J", "J", "coupling", "How hard a spin pulls its neighbours.", 0.5, 0, 2, per="edge"
            ),
            Parameter("h", "h", "external field", "The push upward on every spin.", 1, -5, 5, 0.05),
            Parameter("sigma", "σ", "disorder", "The spread of the random fields.", 1, 0, 5, 0.05),
            Parameter(
                "tau", "τ", "flip time", "The mean steps that a flip takes.", 1.5, 1, 10, 0.1
            ),
            _seed("field_seed", "Field seed", "Each seed gives other random fields."),
        ),
        subject="avalanche",
        arrows=(("down", "up", "field > 0"),),
    ),
}
