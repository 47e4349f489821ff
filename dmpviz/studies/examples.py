"""Ready scenarios, each with a sentence on what to notice. A test holds each sentence true."""

from dataclasses import dataclass

from dmpviz.models.custom import CUSTOM, EXAMPLES
from dmpviz.scenario.kinds import Change
from dmpviz.scenario.value import Scenario


@dataclass(frozen=True)
class Example:
    notice: str
    scenario: Scenario
    view: str = ""  # "edit", "run" or "sizes", if the page should open on one of those


READY = {
    "A tree, where DMP is exact": Example(
        "The error is no more than the grey noise. Click two of the source's neighbours to join "
        "them, and it rises.",
        Scenario(
            "tree",
            {"nodes": 20, "seed": 2},
            model="sir",
            rates={"lam": 0.4, "mu": 0.3},
            runs=100_000,
        ),
        "edit",
    ),
    "An unlucky source": Example(
        "One outbreak in three never leaves node 11. Plain DMP misses that, and expects far too "
        "many to fall ill.",
        Scenario(model="sir", sources=("11",)),
        "sizes",
    ),
    "Who infects whom": Example(
        "Each arrow is one infection among the people of Les Misérables. Another run takes other "
        "paths.",
        Scenario("les-miserables", model="sir", rates={"lam": 0.15}, sources=("Valjean",)),
        "run",
    ),
    "A lockdown": Example(
        "Fewer and fewer are infected from step 3 to step 12. When the lockdown ends, a second and "
        "higher wave follows.",
        Scenario(
            "regular",
            {"nodes": 200, "degree": 6},
            model="sir",
            rates={"lam": 0.25, "mu": 0.15},
            changes=(Change(3, "lam", 0.01), Change(12, "lam", 0.25)),
            pick="random",
            count=4,
            steps=30,
        ),
    ),
    "Close the schools": Example(
        "The schools close at step 4, which more than halves the outbreak. Drag their rate from "
        "step 4 on back up to 0.04 to see.",
        Scenario(
            "town",
            model="sir",
            rates={"lam": 0.02, "mu": 0.25},
            layer_rates={"lam.household": 0.2, "lam.school": 0.04},
            changes=(Change(4, "lam.school", 0),),
            pick="random",
            count=10,
            steps=30,
        ),
    ),
    "Complex contagion": Example(
        "It takes two neighbours to convince a node, so long links do not help and it creeps "
        "along. With A = 1 it is everywhere in 6 steps.",
        Scenario(
            "small-world",
            {"nodes": 200, "reach": 3, "rewiring": 0.05},
            model="threshold",
            rates={"lam": 1, "mu": 0},
            steps=30,
        ),
    ),
    "Two rival rumors": Example(
        "Rumor A has a head start in the middle. B springs up all around it, and ends with more "
        "nodes.",
        Scenario("lattice", model=CUSTOM, rules=EXAMPLES["Two rival rumors"], steps=20),
    ),
    "An avalanche": Example(
        "Spins flip slowly at first, until they pull each other along. Then nearly all go up.",
        Scenario(
            "regular",
            {"nodes": 400, "degree": 4},
            model="rfim",
            rates={"h": 0.85, "sigma": 0.6},
            sources=(),
            steps=40,
        ),
    ),
    "Real message times": Example(
        "An edge acts only in a week with a message on it. The spread stalls in summer, when the "
        "students stop writing.",
        Scenario(
            "facebook-like",
            step_length=604_800,
            model="sir",
            rates={"mu": 0.1},
            sources=("9",),
            steps=20,
        ),
    ),
    "An infection that stays": Example(
        "With no immunity, the share of infected nodes rises and then levels off above a half.",
        Scenario(model="sis", steps=25),
    ),
}
