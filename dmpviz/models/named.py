"""The paper's rule models (Lokhov, Mézard and Zdeborová, Phys. Rev. E 91, 012811, 2015)."""

from dataclasses import dataclass

from dmpviz.models.rates import Rate, check_rate
from dmpviz.models.rules import Rule, RuleBased


class _Named(RuleBased):
    def __post_init__(self) -> None:
        for name, rate in vars(self).items():
            check_rate(name, rate)
        _ = self.rules  # each checks that its kind of rate suits it


@dataclass(frozen=True)
class SI(_Named):
    """Generalised SI: infection by an infected neighbour (``lam``), by a susceptible one
    (``epsilon``), or from nowhere (``nu``, a node's own rate)."""

    lam: Rate
    epsilon: Rate = 0
    nu: Rate = 0

    states = ("S", "I")

    @property
    def rules(self) -> tuple[Rule, ...]:
        return (
            Rule("S", "I", self.lam, contact="I"),
            Rule("S", "I", self.epsilon, contact="S"),
            Rule("S", "I", self.nu),
        )


@dataclass(frozen=True)
class SIR(_Named):
    """Infection on contact (``lam``) and recovery (``mu``, a node's own rate)."""

    lam: Rate
    mu: Rate

    states = ("S", "I", "R")

    @property
    def rules(self) -> tuple[Rule, ...]:
        return Rule("S", "I", self.lam, contact="I"), Rule("I", "R", self.mu)

    @classmethod
    def cascade(cls, lam: Rate) -> "SIR":
        """The independent cascade: a node has one step in which to pass it on."""
        return cls(lam, mu=1)


@dataclass(frozen=True)
class SEIR(_Named):
    """SIR with a wait: an exposed node becomes infectious at its own rate ``nu``."""

    lam: Rate
    nu: Rate
    mu: Rate

    states = ("S", "E", "I", "R")

    @property
    def rules(self) -> tuple[Rule, ...]:
        exposure = Rule("S", "E", self.lam, contact="I")
        return exposure, Rule("E", "I", self.nu), Rule("I", "R", self.mu)


@dataclass(frozen=True)
class Rumor(_Named):
    """Spreaders inform their neighbours (``lam``), and stop on meeting another spreader
    (``alpha``) or one who has stopped (``kappa``)."""

    lam: Rate
    alpha: Rate
    kappa: Rate = 0

    states = ("S", "I", "R")

    @property
    def rules(self) -> tuple[Rule, ...]:
        rules = Rule("S", "I", self.lam, contact="I"), Rule("I", "R", self.alpha, contact="I")
        return rules if self.kappa == 0 else (*rules, Rule("I", "R", self.kappa, contact="R"))


@dataclass(frozen=True)
class FourState(_Named):
    """Three contact moves in a row: S → I1 (``lam``) → I2 (``alpha``) → R (``beta``)."""

    lam: Rate
    alpha: Rate
    beta: Rate

    states = ("S", "I1", "I2", "R")

    @property
    def rules(self) -> tuple[Rule, ...]:
        return (
            Rule("S", "I1", self.lam, contact="I1"),
            Rule("I1", "I2", self.alpha, contact="I1"),
            Rule("I2", "R", self.beta, contact="I2"),
        )
