import json
import os
import subprocess
import sys

import networkx as nx
import numpy as np

import dmpviz as dv
from scripts.server import ROOT

CALL = "dv.solve(nx.path_graph(4), dv.FourState(0.5, 0.3, 0.4), [0, 1], 6).probabilities.tolist()"


def test_the_kernels_are_right_as_plain_python():
    code = f"import dmpviz as dv, networkx as nx; print({CALL})"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=environment)
    truth = dv.exact(nx.path_graph(4), dv.FourState(0.5, 0.3, 0.4), [0, 1], 6)
    np.testing.assert_allclose(json.loads(printed), truth.probabilities, rtol=0, atol=1e-12)
