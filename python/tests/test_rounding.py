"""A model that loses its steps to rounding says so once, and a built-in one loses none."""

import warnings

import numpy as np
import pytest

import motes


def test_lost_steps_are_warned_of_once():
    model = motes.Model.builtin("growth", initial_variance=0, process_variance=1e-16)
    belief = motes.Filter(model, particle_count=100)
    assert belief.warning is None
    with pytest.warns(motes.MotesWarning, match="small steps.*state 0") as seen:
        belief.run(np.ones(20))
        belief.step(1.0)
    assert [str(each.message) for each in seen] == [belief.warning]
    belief.reset()
    assert belief.warning is None


def test_a_built_in_model_is_right_far_from_its_origin():
    far = 5412876.3
    model = motes.Model.builtin("beacons", process_variance=1e-4)
    belief = motes.Filter(model, particle_count=10000)
    belief.reset_gaussian([far, far])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for _ in range(100):
            belief.predict([0.01, 0])
    assert belief.mean == pytest.approx([far + 1, far], abs=5 * 0.1 / 100)


def test_each_run_is_warned_of():
    model = motes.Model.builtin("growth", initial_variance=0, process_variance=1e-16)
    belief = motes.Filter(model, particle_count=100)
    for _ in range(2):
        belief.reset(seed=0)
        with pytest.warns(motes.MotesWarning, match="small steps"):
            belief.run(np.ones(20))
