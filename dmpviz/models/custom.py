"""Typed rules as an entry of the catalogue, and examples to start from."""

from functools import lru_cache

import networkx as nx

from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter
from dmpviz.models.catalogue import Model, ModelEntry, chance
from dmpviz.models.duration import MEAN, Duration
from dmpviz.models.rule_text import stated_ties
from dmpviz.models.rules import Rule, RuleModel
from dmpviz.models.stays import duration_parameters, stay_symbol
from dmpviz.models.ties import FIRST, RANDOM
from dmpviz.models.vary import varied

CUSTOM, TITLE = "custom", "Your own rules"
MAX_CHARACTERS, MAX_STATES, MAX_RULES = 3000, 10, 24

EXAMPLES = {
    "Vaccination": """\
S + I -> E : lam = 0.3
E -> I : nu = 0.5
I -> R : mu = 0.2
S -> V : shots = 0.02""",
    "Two rival rumors": """\
# A starts at the sources. B springs up here and there.
S + A -> A : a = 0.2
S + B -> B : b = 0.3
S -> B : spark = 0.01
ties: random""",
    "Quarantine": """\
S + I -> E : lam = 0.4
E -> I : nu = 0.6
I -> Q : testing = 0.2   # those in Q infect nobody
I -> R : mu = 0.1
Q -> R : mu""",
    "SIS": """\
S + I -> I : lam = 0.2
I -> S : mu = 0.3   # this rule leads back""",
}
_LETTERS = {
    **{"lam": "λ", "lambda": "λ", "mu": "μ", "nu": "ν", "alpha": "α", "beta": "β", "gamma": "γ"},
    **{"delta": "δ", "epsilon": "ε", "kappa": "κ", "rho": "ρ", "sigma": "σ", "tau": "τ"},
}


def spelled(rule: Rule) -> str:
    contact = f" + {rule.contact}" if rule.contact else ""
    return f"{rule.source}{contact} → {rule.target}"


def _parsed(text: str) -> RuleModel:
    """Rules may lead back. One-way rules are read as such, which also sorts their states."""
    ties = stated_ties(text) or FIRST  # `advice_on_ties` takes the place of the warning
    model = RuleModel.parse(text, reversible=True, ties=ties)
    moves = nx.DiGraph([(rule.source, rule.target) for rule in model.rules])
    return RuleModel.parse(text, ties=ties) if nx.is_directed_acyclic_graph(moves) else model


def advice_on_ties(text: str) -> str:
    """Empty, unless contact rules compete and the text does not say who wins."""
    if not text or stated_ties(text) or not (rivalry := _parsed(text).rivalry):
        return ""
    return f"{rivalry} For a fair draw add the line ties: {RANDOM}, or confirm with ties: {FIRST}."


@lru_cache(maxsize=64)
def custom_entry(text: str) -> ModelEntry:
    """Each named rate that is a number becomes a parameter, and a named duration two."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"The rules have more than the limit of {MAX_CHARACTERS:,} characters.")
    model = _parsed(text)
    if len(model.states) > MAX_STATES or len(model.rules) > MAX_RULES:
        raise InputError(f"A typed model has at most {MAX_STATES} states and {MAX_RULES} rules.")
    if model.spreading_state in (None, model.states[0]):
        raise InputError(
            "Nothing spreads from a source in these rules. Put first a contact rule in which a "
            "later state acts, such as S + I -> I : lam = 0.3"
        )
    parameters: list[Parameter] = []
    for name, rate in model.named_rates.items():
        rules = [rule for rule in model.rules if rule.name == name]
        kinds = {"node" if rule.contact is None else "edge" for rule in rules}
        per, moves = kinds.pop() if len(kinds) == 1 else "", ", ".join(map(spelled, rules))
        is_twin = name == "lambda" and "lam" in model.named_rates
        symbol = name if is_twin else _LETTERS.get(name, name)
        if isinstance(rate, Duration) and rate.parts:
            symbols, meaning = (symbol, f"± {symbol}"), f"steps until {moves}"
            parameters += duration_parameters(name, symbols, meaning, *rate.parts.values())
        elif isinstance(rate, float):
            parameters.append(chance(name, symbol, moves, "the move happens", rate, per))

    def build(**rates: float) -> Model:
        return varied(model, rates)

    summary = "A model from rules that you type."
    return ModelEntry(TITLE, summary, build, {}, tuple(parameters), subject="spread")


def with_symbols(entry: ModelEntry) -> list[tuple[Rule, str]]:
    """A rule model's rules, each with its rate's symbol or number. Rates that are off by default
    are left out."""
    shown = [p for p in entry.parameters if p.is_chance and not p.rarely_used]
    symbols = {p.name: p.symbol for p in shown}
    model = entry.build(
        **{p.name: p.default for p in entry.parameters} | {name: name for name in symbols}
    )
    rules: list[Rule] = list(getattr(model, "rules", ()))
    means = {p.name: p.symbol for p in entry.parameters if p.name.endswith(MEAN)}

    def label(rule: Rule) -> str:
        if not isinstance(rule.rate, Duration):
            return (
                symbols.get(rule.rate, rule.rate)
                if isinstance(rule.rate, str)
                else f"{rule.rate:g}"
            )
        if symbol := stay_symbol(rule.source) if entry.stays else means.get(f"{rule.name}{MEAN}"):
            return f"after {symbol}"
        return str(rule.rate) if rule.rate.parts else f"after about {rule.rate.mean:.3g}"

    return [(rule, label(rule)) for rule in rules]
