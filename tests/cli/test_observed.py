import io

import pandas as pd
import pytest
from driving import dmpviz

import dmpviz as dv

CASES = "person,ill since,note\n0,2024-03-01,x\n1,2024-03-03,y\n2,2024-03-09,z\n"


def test_fit_gives_the_librarys_table(saved):
    moves = dv.outbreaks("karate", dv.SIR(0.3, 0.2), [0], 5, runs=2, rng=1)
    done = dmpviz("fit", "--model", "sir", "--moves", saved(moves.to_csv(index=False)))
    expected = dv.fit("karate", dv.SIR(0.5, 0.5), moves=moves).table
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(done.out), index_col=0), expected)
    assert "The band of the fitted model covers" in done.err


def test_dates_become_steps_and_a_question_names_its_flag(saved):
    flags = "fit", "--model", "si", "--free", "lam", "--set", "nu=0", "--moves"
    done = dmpviz(*flags, path := saved(CASES), "--read", "seen.step_length=2d", "--steps", 6)
    expected = dv.fit("karate", dv.SI(0.5), moves=path, step_length="2d", steps=6).table
    assert pd.read_csv(io.StringIO(done.out)).estimate[0] == pytest.approx(expected.estimate["lam"])
    assert "Step 0 starts at 2024-03-01, and a step is 2 days." in done.err
    asked = dmpviz(*flags, saved("node,qa,qb\n0,0,0\n1,1,2\n"))
    assert (asked.code, "--read seen.time=qa" in asked.err) == (2, True)
    assert "--moves FILE" in dmpviz("fit").err


def test_infer_gives_the_librarys_probabilities_its_suspects_and_an_animation(saved, tmp_path):
    path = saved("node,t,state\n5,3,I\n9,2,S\n")
    flags = "infer", "--network", "tree", "--model", "sir", "--tests", path, "--steps", 4
    expected = dv.infer(dv.generate_network("tree"), dv.SIR(0.3, 0.2), tests=path, steps=4)
    done = dmpviz(*flags)
    table = pd.read_csv(io.StringIO(done.out))
    assert table.probability.tolist() == pytest.approx(expected.probabilities.ravel(), abs=1e-15)
    assert "Belief propagation is exact here" in done.err
    suspects = pd.read_csv(io.StringIO(dmpviz(*flags, "--suspects").out))
    pd.testing.assert_frame_equal(suspects, expected.suspects)
    assert dmpviz(*flags, "--out", tmp_path / "a.html").code == 0
    assert "<canvas" in (tmp_path / "a.html").read_text()
