"""Ready sweeps, each a question with its answer. A test holds each answer true."""

from dataclasses import dataclass
from urllib.parse import parse_qs

from dmpviz.scenario.kinds import Change
from dmpviz.scenario.link import Fields
from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.view import SweepSpace, SweepView


@dataclass(frozen=True)
class ReadySweep:
    answer: str
    scenario: Scenario
    link: str  # the sweep's own fields

    @property
    def view(self) -> SweepView:
        return SweepView.default(SweepSpace.of(self.scenario)).updated(Fields(parse_qs(self.link)))


READY = {
    "When to lock down?": ReadySweep(
        "Early matters more than strict: a mild lockdown at step 5 beats a total one at step 10.",
        Scenario(
            "regular",
            {"nodes": 300, "degree": 6},
            model="sir",
            rates={"lam": 0.12},
            changes=(Change(5, "lam", 0.02),),
            pick="random",
            count=6,
            steps=40,
            runs=2000,
        ),
        "vary=change1.step=1:25:25&vary=change1.value=0,0.02,0.04",
    ),
    "How many to vaccinate?": ReadySweep(
        "To keep it to a tenth, vaccinate about 10% if they are the hubs, or 60% at random.",
        Scenario(
            "barabasi-albert",
            {"nodes": 500},
            model="sir",
            rates={"lam": 0.2, "mu": 0.3},
            pick="random",
            count=10,
            immune=0.1,
            steps=30,
            runs=2000,
        ),
        "vary=immune=0:0.8:33&vary=immune-pick=all&mark-at=0.1",
    ),
    "What do long links do?": ReadySweep(
        "A few suffice: the ring alone lets it reach a fifth, and 3% of long links nearly all.",
        Scenario(
            "small-world",
            {"nodes": 600, "reach": 3, "rewiring": 0.03},
            model="sir",
            rates={"lam": 0.5, "mu": 0.3},
            sources=("0",),
            steps=25,
            runs=2000,
        ),
        "vary=net.rewiring=0.001:1:19:log&check=true",
    ),
    "Which source is worst?": ReadySweep(
        "Valjean. From him it reaches eight times as many as from those who know one person.",
        Scenario("les-miserables", model="sir", rates={"lam": 0.1, "mu": 0.4}, steps=20),
        "vary=source=all&check=true",
    ),
}
