"""That each part of the library is reached, and that nothing from Python can crash it."""

import gc
import json
import os
import signal
import threading
import time

import numpy as np
import pytest

import motes

READINGS = [1.2, 0.1, 0.9, 0.5, 1.1]
MEANS = [0.971429, 0.523121, 0.686405, 0.610741, 0.804538]
NOISE = {"process_noise": 0.25, "initial_covariance": 4}


@pytest.fixture
def walk():
    return motes.Model.linear_gaussian(transition=1, observation=1, **NOISE)


def walk_of_functions(**functions):
    plain = {
        "initial": lambda batch: 2 * batch.normals,
        "transition": lambda batch: batch.states + 0.5 * batch.normals,
        "log_likelihood": lambda batch: -0.5 * (batch.observation - batch.states) ** 2,
    }
    return motes.Model.from_functions(states=1, observations=1, **(plain | functions))


@pytest.mark.parametrize(
    ("options", "tolerance"),
    [
        ({}, 1e-6),
        ({"filter": "ekf"}, 1e-6),
        ({"filter": "ukf"}, 1e-6),
        ({"filter": "histogram", "grid_lower": -10, "grid_upper": 10, "grid_cells": 400}, 1e-3),
        ({"filter": "particle", "particle_count": 1e5}, 0.02),  # 5 sd at an ESS of 50,000.
    ],
)
def test_one_model_under_each_filter(walk, options, tolerance):
    estimates = motes.Filter(walk, **options).run(READINGS)
    np.testing.assert_allclose(estimates.mean[:, 0], MEANS, atol=tolerance)
    assert estimates.covariance[-1, 0, 0] == pytest.approx(0.396103, abs=tolerance)


def test_a_series_equals_its_steps_whatever_the_arrays_layout(walk):
    readings = np.ma.masked_equal(np.array([[3, 0], [9, 0], [1, 0]], ">i2")[:, 0], 9)
    whole, stepped = motes.Filter(walk), motes.Filter(walk)
    estimates = whole.run(readings)
    stepped.step(3)
    stepped.predict()
    stepped.step([1.0])
    assert estimates.mean[-1] == stepped.mean
    assert estimates.log_likelihood[1] == 0
    assert estimates.log_evidence == stepped.diagnostics.log_evidence
    assert stepped.innovation[0] == 1 - estimates.mean[1]
    assert whole.run([]).mean.shape == (0, 1)
    assert whole.run([1], covariance=False).covariance.size == 0


@pytest.mark.parametrize("kind", ["discrete", "particle", "rejection"])
def test_the_crying_baby(kind):
    baby = motes.Model.discrete(
        2, 1, 2, transition=[[0.9, 0.1], [0, 1]], observation=[[0.9, 0.1], [0.2, 0.8]]
    )
    belief = motes.Filter(baby, filter=kind)
    hungry = 0.55 * 0.8 / (0.55 * 0.8 + 0.45 * 0.1)
    assert belief.run([1], [0]).probabilities[0, 1] == pytest.approx(hungry, abs=0.01)
    assert belief.probabilities[1] == pytest.approx(hungry, abs=0.01)


def test_binary_cells():
    belief = motes.Filter(motes.Model.binary(2))
    estimates = belief.run([[0.75, np.nan], [0.75, np.nan]])
    np.testing.assert_allclose(estimates.probabilities, [[0.75, 0.5], [0.9, 0.5]])


def test_particles_come_and_go(walk):
    belief = motes.Filter(walk, filter="particle", particle_count=100, bin_size=0.5)
    belief.set_particles([0, 10], np.log([0.6, 0.4]))
    states, log_weights = belief.particles()
    np.testing.assert_allclose([states[:, 0], np.exp(log_weights)], [[0, 10], [0.6, 0.4]], 1e-4)
    assert [round(mode.mass, 2) for mode in belief.modes()] == [0.6, 0.4]
    belief.resample(100)
    assert belief.sample(10).sum() == 40
    belief.reset_box(2, 4)
    assert 2 < belief.mean < 4
    belief.reset_gaussian(7)
    assert (belief.mean, belief.covariance) == (7, 0)


def test_tools(walk):
    assert motes.resample([0, 0.5, 0.5, 0]).tolist() == [1, 1, 2, 2]
    assert walk.steady_state()[0] == pytest.approx(0.390388, abs=1e-6)
    mean, covariance = motes.unscented_transform(
        lambda x: [2 * x[0], x[0] * x[1]], [1, 2], np.diag([4, 2.25])
    )
    np.testing.assert_allclose([mean, *covariance], [[2, 2], [16, 16], [16, 18.25]])


@pytest.mark.parametrize("kind", ["ukf", "particle"])
def test_a_checkpoint_continues_bit_for_bit(tmp_path, kind):
    model = motes.Model.builtin("growth")
    readings = model.simulate(20, seed=1).observations
    first, second = (motes.Filter(model, filter=kind, particle_count=500) for _ in range(2))
    first.run(readings[:10])
    first.save(tmp_path / "state")
    second.load(tmp_path / "state")
    np.testing.assert_array_equal(first.run(readings[10:]).mean, second.run(readings[10:]).mean)
    with pytest.raises(OSError, match="nowhere"):
        second.load(tmp_path / "nowhere")


def test_a_model_file_gives_the_commands_bits(command, workplace):
    words = ["run", "model.yaml", "data.csv", "--filter", "particle", "--seed", 7, "--json"]
    summary = json.loads(command(*words).stdout)
    model = motes.Model.load("model.yaml")
    assert motes.Filter(model).diagnostics.filter == "kalman"
    assert model.names["observed_columns"] == ["y"]
    belief = motes.Filter(model, filter="particle", seed=7)
    belief.run(READINGS)
    assert f"{belief.state_hash:016x}" == summary["state_hash"]


def test_a_model_in_c_equals_the_same_one_built_in(source, workplace):
    models = [
        motes.Model.load(source / "src/models/builtin/growth.c"),
        motes.Model.builtin("growth"),
    ]
    compiled, builtin = (motes.Filter(model).run(READINGS).log_evidence for model in models)
    assert compiled == builtin
    (workplace / "wrong.c").write_text("#error my mistake\n")
    with pytest.raises(motes.MotesError, match="my mistake"):
        motes.Model.load("wrong.c")


def test_a_model_of_functions_outlives_its_names():
    belief = motes.Filter(walk_of_functions(), particle_count=1e5)
    gc.collect()
    np.testing.assert_allclose(belief.run(READINGS).mean[:, 0], MEANS, atol=0.02)


def test_failures_of_functions_come_through():
    belief = motes.Filter(walk_of_functions(log_likelihood=lambda batch: 1 / 0))
    with pytest.raises(ZeroDivisionError):
        belief.run(READINGS)
    with pytest.raises(motes.ArgumentError, match="the result of transition has the shape"):
        motes.Filter(walk_of_functions(transition=lambda batch: [1, 2])).predict()
    belief = motes.Filter(walk_of_functions(transition=lambda batch: belief.predict()))
    with pytest.raises(motes.ArgumentError, match="in use"):
        belief.predict()


def test_a_failed_series_keeps_the_rows_before(walk):
    with pytest.raises(motes.ArgumentError, match=r"row 2: observation\[0\] is inf") as failure:
        motes.Filter(walk).run([1.2, 0.1, np.inf, 0.5])
    np.testing.assert_allclose(failure.value.partial.mean[:, 0], MEANS[:2], atol=1e-6)


@pytest.mark.parametrize(
    ("mistake", "error", "message"),
    [
        (lambda walk: motes.Filter(walk, particles=5), TypeError, "particle_count"),
        (lambda walk: motes.Filter(walk, filter="kf"), ValueError, "kalman"),
        (lambda walk: motes.Filter(walk, seed=-1), ValueError, "seed"),
        (lambda walk: motes.Filter(walk, threads=2**32), ValueError, "threads"),
        (lambda walk: motes.Filter(walk, filter="discrete"), motes.UnsupportedError, "discrete"),
        (lambda walk: motes.Filter(walk).run(np.zeros((3, 2))), ValueError, r"\(3, 1\)"),
        (lambda walk: motes.Filter(walk).run(np.zeros((3, 0))), ValueError, r"\(3, 1\)"),
        (lambda walk: motes.Filter(walk).run([1], [1]), ValueError, "controls"),
        (lambda walk: motes.Filter(walk).particles(), motes.UnsupportedError, "particle"),
        (lambda walk: walk.set(process_noise=-1), ValueError, "process_noise"),
        (lambda walk: walk.set(noise=1), ValueError, "noise"),
        (lambda _: motes.Model.builtin("grow"), ValueError, "growth"),
        (
            lambda _: motes.Model.linear_gaussian(transition=np.eye(3), observation=np.eye(3, 2)),
            ValueError,
            "observation has the shape",
        ),
    ],
)
def test_mistakes_are_named(walk, mistake, error, message):
    with pytest.raises(error, match=message):
        mistake(walk)


@pytest.mark.parametrize("model", [lambda: motes.Model.builtin("growth"), walk_of_functions])
def test_ctrl_c_from_another_thread_stops_a_series(model):
    belief = motes.Filter(model(), particle_count=1e5, threads=1)
    readings = np.ones(10**6)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        belief.run(readings)
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler
    belief.step(1)
    assert belief.diagnostics.steps < len(readings)


def test_python_runs_while_the_library_does():
    belief = motes.Filter(motes.Model.builtin("growth"), particle_count=1e6, threads=1)
    worker = threading.Thread(target=belief.run, args=(np.ones(100),))
    turns = 0
    worker.start()
    while worker.is_alive():
        turns += 1
        time.sleep(0)
    assert turns > 200  # Holding the GIL would allow one turn a step at most.
