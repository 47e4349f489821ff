"""Dynamic message passing for one-way processes on networks, with Monte Carlo to check it.

>>> import dmpviz as dv
>>> dmp = dv.solve(dv.load_network("karate"), dv.Rumor(lam=0.3, alpha=0.2), sources=[0], steps=10)
>>> print(f"{dmp['S'][-1].mean():.4f}")
0.1350
"""

from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.base.guesses import GuessWarning
from dmpviz.models.duration import Duration
from dmpviz.models.named import SEIR, SI, SIR, FourState, Rumor
from dmpviz.models.rates import ByLayer, PerContact, Scaled, Schedule
from dmpviz.models.rfim import RFIM, Gaussian
from dmpviz.models.rules import Rule, RuleModel
from dmpviz.models.threshold import Share, Threshold
from dmpviz.models.ties import TieWarning
from dmpviz.networks.generators import generate_network
from dmpviz.networks.network import Network
from dmpviz.reading.load import load_network
from dmpviz.solvers.marginals import Marginals
from dmpviz.studies.accuracy.comparison import compare
from dmpviz.studies.api import exact, outbreaks, simulate, solve
from dmpviz.studies.fit.api import fit
from dmpviz.studies.fit.result import Fit
from dmpviz.studies.intervention.search import choose_sources, choose_vaccinees
from dmpviz.studies.reproduction import reproduction_number
from dmpviz.studies.source.api import infer
from dmpviz.studies.source.inference import Inference
from dmpviz.studies.source.ranking import find_source
from dmpviz.studies.sweep.api import sweep
from dmpviz.views.explorable import explorable
from dmpviz.views.exports.animation import animate

__all__ = [
    "RFIM",
    "SEIR",
    "SI",
    "SIR",
    "AmbiguityError",
    "ByLayer",
    "Duration",
    "Fit",
    "FourState",
    "Gaussian",
    "GuessWarning",
    "Inference",
    "InputError",
    "LimitError",
    "Marginals",
    "Network",
    "PerContact",
    "Rule",
    "RuleModel",
    "Rumor",
    "Scaled",
    "Schedule",
    "Share",
    "Threshold",
    "TieWarning",
    "animate",
    "choose_sources",
    "choose_vaccinees",
    "compare",
    "exact",
    "explorable",
    "find_source",
    "fit",
    "generate_network",
    "infer",
    "load_network",
    "outbreaks",
    "reproduction_number",
    "simulate",
    "solve",
    "sweep",
]
