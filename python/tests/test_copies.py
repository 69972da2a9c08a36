"""Copies and pickles go on as the original would, and leave it alone."""

import copy
import gc
import gzip
import multiprocessing
import pickle
import shutil
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import motes
import room
from motes.errors import BY_STATUS
from test_localizer import drive


def through_pickle(thing):
    return pickle.loads(pickle.dumps(thing))


every_way = pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, through_pickle])


def drift(batch):
    return 0.9 * batch.states


def sense(batch):
    return np.tanh(batch.states)


def linear():
    model = motes.Model.linear_gaussian(
        transition=[[1, 0.1], [0, 1]],
        observation=[[1, 0]],
        control=[0, 1],
        process_noise=[[0.3, 0.1], [0.1, 0.2]],
        state_angles=[0],
        observation_angles=[0],
    )
    model.set_origin([0, 0.5])
    return model


def discrete():
    # These rows are normalised, which must not happen twice.
    thirds = np.full((2, 3, 3), 0.333)
    model = motes.Model.discrete(3, 2, 2, transition=thirds, reward=np.arange(6).reshape(2, 3))
    model.set(observation=np.tile([[0.9, 0.1], [0.3, 0.7], [0.501, 0.5]], (2, 1, 1)))
    return model


def beacons():
    # The first table moves the origin, and the second the sizes.
    model = motes.Model.builtin("beacons", beacons=[[5000, 0]])
    model.set(beacons=[[5010, 0], [5000, 10], [4990, 0]], initial_mean=[5000, 0])
    return model


def functions():
    return motes.Model.from_functions(
        states=1, observations=1, dynamics=drift, measurement=sense, process_noise=0.3
    )


GRID = {"grid_lower": [-3, -9], "grid_upper": [3, 9], "grid_cells": [12, 12]}
ADAPTIVE = {"min_particle_count": 50, "bin_size": 1, "injection": "adaptive", "seed": 2**64 - 1}
NOISIER = {"observation_noise": 2}
CASES = {
    "kalman": (linear, {"innovation_gate": 3}, NOISIER),
    "ekf": (functions, {"filter": "ekf"}, NOISIER),
    "ukf": (linear, {"filter": "ukf", "ukf_alpha": 0.5}, NOISIER),
    "histogram": (linear, {"filter": "histogram", **GRID}, NOISIER),
    "discrete": (discrete, {}, {"transition_entries": [[a, s, 1, 1] for a, s in np.ndindex(2, 3)]}),
    "rejection": (discrete, {"filter": "rejection"}, {"discount": 0.5}),
    "binary": (lambda: motes.Model.binary(2, prior=[0.2, 0.6]), {}, {"sensor_accuracy": 0.7}),
    "particles": (linear, {"filter": "particle", "resampler": "residual"}, NOISIER),
    "adaptive": (lambda: motes.Model.builtin("growth"), ADAPTIVE, {}),
    "far": (beacons, {}, {"initial_mean": [5001, 0]}),
    "functions": (functions, {}, NOISIER),
    "marginal": (lambda: motes.Model.builtin("bearings_only"), {"filter": "rao-blackwellised"}, {}),
}


def run_of(model):
    controls = np.ones((6, model.controls))
    return model.simulate(6, controls, seed=3).observations, controls


def under_way(case):
    make, options, change = CASES[case]
    belief = motes.Filter(make(), particle_count=300, threads=1, **options)
    readings, controls = run_of(belief.model)
    belief.run(readings[:3], controls[:3])
    belief.predict(controls[3])
    belief.model.set(**change)
    return belief


def finish(belief):
    readings, controls = run_of(belief.model)
    before = repr(belief.diagnostics), belief.mean.tobytes()
    belief.update(readings[3])
    estimates = belief.run(readings[4:], controls[4:])
    belief.reset()
    return before, pickle.dumps(estimates), belief.mean.tobytes()


@every_way
@pytest.mark.parametrize("case", CASES)
def test_a_filter_goes_on_bit_for_bit(clone, case):
    original, expected = under_way(case), finish(under_way(case))
    assert finish(clone(original)) == expected
    assert finish(original) == expected


def test_filters_and_localizers_reach_a_spawned_process(workplace):
    filters = [under_way(case) for case in CASES]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(finish, filters) == [finish(each) for each in filters]
        localizer = tracking()
        assert pool.apply(drive_on, (localizer,)) == drive_on(localizer)


@every_way
def test_a_model_has_settings_and_names_of_its_own(clone):
    original = linear()
    original.names["states"], original.note = ["angle", "rate"], "mine"
    twin = clone(original)
    assert (twin.names, twin.note) == (original.names, "mine")
    twin.set(observation_noise=9)
    twin.names["states"][0] = "other"
    assert original.names["states"][0] == "angle"
    assert (original.steady_state()[0] == linear().steady_state()[0]).all()
    assert (twin.steady_state()[0] != original.steady_state()[0]).all()
    with pytest.raises(ValueError, match="process_noise has the shape"):
        twin.set(process_noise=[1, 0, 0, 1])


def test_only_a_shallow_copy_shares_the_model():
    belief = under_way("kalman")
    assert copy.copy(belief).model is belief.model
    first, second = copy.deepcopy([belief, motes.Filter(belief.model)])
    assert first.model is second.model is not belief.model


def test_settings_leave_no_record():
    model = linear()
    size = len(pickle.dumps(model))
    tracemalloc.start()
    for step in range(2000):
        model.set(process_noise=np.eye(2) * (1 + step))
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 2000 * 8
    assert len(pickle.dumps(model)) == size


POMDP = """discount: 0.9\nvalues: reward\nstates: left right\nactions: stay swap
observations: near far\nT: stay identity\nT: swap uniform\nO: * \n0.85 0.15\n0.2 0.8
R: swap : * : * : * -1\n"""


@every_way
@pytest.mark.parametrize("file", ["model.yaml", "model.pomdp"])
def test_a_model_needs_its_file_no_more(workplace, monkeypatch, clone, file):
    Path("model.pomdp").write_text(POMDP)
    with open("model.yaml", "a") as yaml:
        yaml.write("filter: particle\noptions: {particle_count: 77, seed: 5}\n")
    model = motes.Model.load(file)
    Path(file).unlink()
    monkeypatch.chdir("/")
    twin = clone(model)
    assert twin.names == model.names
    assert finish(motes.Filter(twin)) == finish(motes.Filter(model))


def test_a_model_in_c_carries_its_source(source, workplace, monkeypatch):
    code = workplace / "project"
    (code / "common").mkdir(parents=True)
    (code / "models").mkdir()
    shutil.copy(source / "src/models/builtin/growth.c", code / "common/body.h")
    (code / "models/mine.c").write_text('#define BODY "../common/body.h"\n#include BODY\n')
    (code / "mine.yaml").write_text("type: models/mine.c\nprocess_variance: 3\n")
    belief = motes.Filter(motes.Model.load("project/mine.yaml"), particle_count=300)
    belief.step(1)
    monkeypatch.chdir("/")
    stored, deep = pickle.dumps(belief), copy.deepcopy(belief)
    expected = finish(belief)
    assert finish(pickle.loads(stored)) == expected

    (code / "common/body.h").write_text("#error changed\n")
    assert finish(pickle.loads(stored)) == expected
    shutil.rmtree(code)
    del belief
    gc.collect()
    assert finish(through_pickle(deep)) == finish(deep) == expected
    assert len(list((workplace / "cache").rglob("model.so"))) == 2  # In its place, and once more.


class Tracker:
    """Holds a filter whose model calls back to it."""

    def __init__(self, **options):
        self.model = motes.Model.from_functions(
            states=1, observations=1, initial=self.initial, dynamics=drift, measurement=sense
        )
        self.spread, self.starts = 0.5, 0
        self.belief = motes.Filter(self.model, **options)

    def initial(self, batch):
        self.starts += 1
        return 2 + self.spread * batch.normals


@pytest.mark.parametrize(
    ("clone", "first", "kind"),
    [
        (copy.deepcopy, "model", "particle"),
        (copy.deepcopy, "belief", "histogram"),
        (through_pickle, "model", "particle"),
        (through_pickle, "belief", "particle"),
    ],
)
def test_functions_may_lead_back_to_the_filter(clone, first, kind):
    tracker = Tracker(filter=kind, particle_count=9, grid_lower=1, grid_upper=3, grid_cells=4)
    _, twin = clone([getattr(tracker, first), tracker])
    assert twin.starts == tracker.starts
    assert twin.belief.mean == tracker.belief.mean
    twin.belief.reset()
    assert twin.starts > tracker.starts


def test_what_cannot_be_pickled_is_named(monkeypatch):
    for name in [name for name in sys.modules if name.endswith(("cloudpickle", "dill"))]:
        monkeypatch.delitem(sys.modules, name)
    model = motes.Model.from_functions(
        states=1, observations=1, dynamics=drift, measurement=lambda batch: batch.states
    )
    belief = motes.Filter(model, filter="ukf")
    assert finish(copy.deepcopy(belief)) == finish(belief)
    with pytest.raises(pickle.PicklingError, match=r"its measurement is .*<lambda>"):
        pickle.dumps(belief)
    with pytest.raises(motes.UnsupportedError, match="'stream' cannot be copied"):
        copy.copy(motes.Filter(linear(), stream=1))


def tracking():
    floor = motes.Map.load("map.yaml")
    localizer = motes.Localizer(floor, "nav2_params.yaml", seed=4)
    drive(localizer, [0, 0.5, 1])
    shifted = np.pad(room.cells(), ((0, 0), (20, 0)))
    localizer.set_map(motes.Map(shifted, room.RESOLUTION, np.add(room.ORIGIN, (-1, 0, 0))))
    return localizer


def drive_on(localizer):
    before = pickle.dumps(localizer.estimate)
    return before, pickle.dumps(drive(localizer, [1.5, 2])[0]), localizer.sample(50).tobytes()


@every_way
@pytest.mark.parametrize("reset", [None, {}, {"pose": room.true_pose(1)}, {"seed": 8}])
def test_a_localizer_goes_on_bit_for_bit(workplace, clone, reset):
    original, untouched = tracking(), tracking()
    for each in (original, untouched) if reset is not None else ():
        each.reset(**reset)
    Path("map.yaml").unlink()
    Path("nav2_params.yaml").unlink()
    assert drive_on(clone(original)) == drive_on(original) == drive_on(untouched)


@every_way
def test_maps_results_and_errors(clone):
    floor = clone(motes.Map([[0, 100], [-1, 0]], 0.1, (1, 2, 3)))
    assert floor.cells.tolist() == [[0, 100], [-1, 0]]
    assert (floor.resolution, *floor.origin) == (0.1, 1, 2, 3)
    belief, localizer = under_way("adaptive"), motes.Localizer(floor, particle_count=9)
    results = [belief.diagnostics, belief.run([1]), belief.modes()[0], belief.model.simulate(2)]
    for result in (*results, localizer.estimate, motes.Scan([1, 2], 0, 0.1, 9)):
        np.testing.assert_equal(vars(clone(result)), vars(result))
    for kind in BY_STATUS.values():
        error = kind("the cause")
        error.partial = results[1]
        twin = clone(error)
        assert (type(twin), str(twin)) == (kind, "the cause")
        assert twin.partial.mean == results[1].mean


def test_a_later_version_is_refused(monkeypatch):
    floor = motes.Map([[0, 100]], 1)
    with monkeypatch.context() as later:
        later.setattr("motes._pickling.VERSION", 99)
        stored = [pickle.dumps(each) for each in (linear(), floor)]
    for content in stored:
        with pytest.raises(motes.FormatError, match="later Motes, in version 99"):
            pickle.loads(content)


@pytest.mark.parametrize("case", CASES)
def test_a_reset_to_a_seed_makes_a_filter_as_new(case):
    used = under_way(case)
    used.reset(seed=11)
    fresh = motes.Filter(used.model, particle_count=300, threads=1, **CASES[case][1] | {"seed": 11})
    assert finish(through_pickle(used)) == finish(used) == finish(fresh)


@pytest.mark.parametrize("pose", [None, room.true_pose(1)])
def test_a_reset_to_a_seed_makes_a_localizer_as_new(pose):
    floor = motes.Map(room.cells(), room.RESOLUTION, room.ORIGIN)
    used, fresh = (motes.Localizer(floor, particle_count=500, seed=seed) for seed in (0, 11))
    drive(used, [0, 0.5])
    used.reset(pose, seed=11)
    if pose:
        fresh.reset(pose)
    with pytest.raises(ValueError, match="pose"):
        used.reset([np.nan, 0, 0], seed=12)
    assert drive_on(used) == drive_on(fresh)


def test_a_stored_pickle_of_version_1_opens():
    """The file is never made again: it stands for those that users have kept."""
    stored = pickle.loads(
        gzip.decompress((Path(__file__).parent / "version_1.pickle.gz").read_bytes())
    )
    assert len(stored["filters"]) == 12
    for belief, observation, control, mean in stored["filters"]:
        belief.step(observation, control)
        assert belief.mean == pytest.approx(mean)
    localizer, pose = stored["localizer"]
    assert localizer.estimate.pose == pytest.approx(pose)


@every_way
def test_a_copy_keeps_the_precision_of_a_filter_far_from_zero(clone):
    belief = motes.Filter(motes.Model.builtin("bearings_only"), particle_count=300)
    belief.reset_gaussian([1e8 + 0.5, 0, 0, 0], 0.01 * np.eye(4))
    belief.predict([0, 0])
    twin = clone(belief)
    assert twin.mean[0] == pytest.approx(1e8 + 0.5, abs=0.1)
    assert finish(twin) == finish(belief)


class Tagged(motes.Filter):
    __slots__ = ("tag", "unset")


class SelfSaving(motes.Model):
    def __getstate__(self):
        return {"noise": 2}

    def __setstate__(self, state):
        self.set(process_noise=state["noise"])


@every_way
def test_a_subclass_keeps_its_slots_and_its_own_way_to_save(clone):
    original = Tagged(linear())
    original.tag = 3
    assert clone(original).tag == 3 and not hasattr(clone(original), "unset")
    belief = motes.Filter(clone(SelfSaving.linear_gaussian(transition=1, observation=1)))
    belief.predict()
    assert belief.covariance == pytest.approx(3)


def test_a_filter_that_has_failed_says_why_it_has_no_copy():
    model = motes.Model.from_functions(states=1, observations=1, dynamics=len, measurement=sense)
    belief = motes.Filter(model, particle_count=4)
    with pytest.raises(TypeError):
        belief.predict()
    with pytest.raises(motes.CallbackError, match=r"^cannot copy or pickle: .*reset"):
        copy.copy(belief)
