"""The quickest scheme of plain DMP for each model."""

from dmpviz.models.named import SIR, Rumor
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.models.threshold import Threshold
from dmpviz.solvers.dmp.general.scheme import GeneralScheme
from dmpviz.solvers.dmp.rfim import RFIMScheme
from dmpviz.solvers.dmp.rumor import RumorScheme
from dmpviz.solvers.dmp.sir import SIRScheme
from dmpviz.solvers.dmp.threshold import ThresholdScheme
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme


def plain_scheme(problem: Problem) -> Scheme:
    model, dynamics = problem.model, problem.dynamics
    if isinstance(dynamics, PlacedRFIM):
        return RFIMScheme(problem, dynamics)
    if isinstance(model, Threshold):
        return ThresholdScheme(problem, model.needed(problem.network))
    if type(model) is SIR:
        return SIRScheme(problem)
    if type(model) is Rumor and model.kappa == 0:
        return RumorScheme(problem)
    return GeneralScheme(problem)
