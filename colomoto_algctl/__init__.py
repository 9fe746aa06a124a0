"""Exact control of logical models, by algebra over F2 (Murrugarra et al. 2016)."""

from .bridges.aeon import to_aeon
from .bridges.biolqm import to_biolqm, to_ginsim
from .bridges.maboss import to_maboss
from .bridges.minibn import to_minibn
from .bridges.pyboolnet import to_pyboolnet
from .dynamics.attractors import attractors
from .dynamics.basins import basin_size, estimate_basin
from .dynamics.simulation.readouts import Score
from .dynamics.steady import count_steady_states, steady_states
from .ensembling import ensemble
from .explaining import explain
from .export.saving import save
from .fate_tables import fates
from .loading import load
from .model.examples import example
from .model.model import Model
from .model.polynomials import polynomials
from .paper_equations import equations
from .pictures.wiring import draw
from .question.goals import Avoid, BlockTransition, Ensure, MakeSteady
from .question.scenarios import Scenario
from .question.starts import Settled
from .ranking import rank
from .reprogramming import reprogramming_map
from .screening import screen
from .search import find_controls
from .support.errors import AlgctlError, AlgctlWarning
from .support.version import __version__
from .verification.verify import verify

__all__ = [
    "AlgctlError",
    "AlgctlWarning",
    "Avoid",
    "BlockTransition",
    "Ensure",
    "MakeSteady",
    "Model",
    "Scenario",
    "Score",
    "Settled",
    "__version__",
    "attractors",
    "basin_size",
    "count_steady_states",
    "draw",
    "ensemble",
    "equations",
    "estimate_basin",
    "example",
    "explain",
    "fates",
    "find_controls",
    "load",
    "polynomials",
    "rank",
    "reprogramming_map",
    "save",
    "screen",
    "steady_states",
    "to_aeon",
    "to_biolqm",
    "to_ginsim",
    "to_maboss",
    "to_minibn",
    "to_pyboolnet",
    "verify",
]
