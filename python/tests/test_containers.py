"""Whatever holds the numbers, the result is the plain array's, or a message names the cause."""

import array
import collections
import datetime
import decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
import xarray as xr

import motes
import room

pytestmark = pytest.mark.filterwarnings("error", "ignore::PendingDeprecationWarning")

PLAIN = np.array([[3, 1], [np.nan, 2], [5, 4]])
MASKED = np.ma.masked_equal([[3, 1], [-9999, 2], [5, 4]], -9999)
COLUMNS = {"a": [3, None, 5], "b": [1, 2, 4]}


def with_gap(gap):
    return [[3, 1], [gap, 2], [5, 4]]


def walks(**settings):
    return motes.Model.linear_gaussian(transition=np.eye(2), observation=np.eye(2), **settings)


def means(observations):
    return motes.Filter(walks()).run(observations).mean


FORMS = {
    "masked": lambda: MASKED,
    "masked text": lambda: np.ma.array(with_gap("?"), mask=MASKED.mask),
    "masked rows": lambda: list(MASKED),
    "masked rows in a deque": lambda: collections.deque(MASKED),
    "masked rows as objects": lambda: pd.Series(list(MASKED)),
    "masked records": lambda: np.ma.array(MASKED, float).view("f8,f8")[:, 0],
    "masked constant": lambda: with_gap(np.ma.masked),
    "None": lambda: with_gap(None),
    "NA": lambda: with_gap(pd.NA),
    "NaT": lambda: with_gap(pd.NaT),
    "NumPy's NaT": lambda: with_gap(np.timedelta64("NaT", "s")),
    "objects": lambda: np.array(with_gap(pd.NA), object),
    "decimals": lambda: with_gap(decimal.Decimal("nan")),
    "numerals": lambda: PLAIN.astype(str),
    "complex within rounding": lambda: PLAIN + 1e-17j,
    "matrix": lambda: np.matrix(PLAIN),
    "sparse": lambda: scipy.sparse.csr_matrix(PLAIN),
    "sparse keys": lambda: scipy.sparse.dok_array(PLAIN),
    "generators": lambda: (iter(row) for row in MASKED),
    "typed arrays": lambda: [array.array("f", row) for row in PLAIN],
    "deques and a range": lambda: collections.deque([range(3, 0, -2), [None, np.uint8(2)], [5, 4]]),
    "records": lambda: np.rec.fromarrays(PLAIN.T),
    "unaligned": lambda: np.frombuffer(b"x" + PLAIN.tobytes(), offset=1).reshape(3, 2),
    "DataFrame": lambda: pd.DataFrame(COLUMNS),
    "nullable": lambda: pd.DataFrame(COLUMNS).convert_dtypes(),
    "categorical": lambda: pd.DataFrame(COLUMNS, dtype="Int64").astype("category"),
    "arrow in pandas": lambda: pd.DataFrame(COLUMNS, dtype="int64[pyarrow]"),
    "Series as rows": lambda: [row for _, row in pd.DataFrame(COLUMNS, dtype="Int64").iterrows()],
    "polars": lambda: pl.DataFrame(COLUMNS),
    "polars lists": lambda: pl.Series(with_gap(None)),
    "arrow": lambda: pa.table(COLUMNS),
    "arrow lists": lambda: pa.array(with_gap(None)),
    "arrow scalars": lambda: list(pa.array(with_gap(None))),
    "DataArray": lambda: xr.DataArray(PLAIN),
    "Dataset": lambda: xr.Dataset.from_dataframe(pd.DataFrame(COLUMNS)),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_series_gives_the_plain_arrays_result(form):
    np.testing.assert_array_equal(means(FORMS[form]()), means(PLAIN))


@pytest.mark.parametrize("gap", [None, np.nan, np.ma.masked, pd.NA])
def test_one_gap_stands_for_a_whole_row(gap):
    np.testing.assert_array_equal(means([[1, 2], gap]), means([[1, 2], [np.nan, np.nan]]))
    np.testing.assert_array_equal(means([gap] * 3), means(np.full((3, 2), np.nan)))


@pytest.mark.parametrize(
    "row", [[np.ma.masked, 2], MASKED[1], [MASKED[1]], pd.array([None, 2]), pl.Series([None, 2])]
)
def test_a_step_gives_the_plain_arrays_result(row):
    belief = motes.Filter(walks())
    belief.step(row)
    np.testing.assert_array_equal(belief.mean, means(PLAIN[1:2])[0])


SECONDS = np.array([1, 2], "m8[s]")
NOT_NUMBERS = {
    "durations": (SECONDS, "dates or durations"),
    "nanoseconds": (list(SECONDS.astype("m8[ns]")), "dates or durations"),
    "dates": (np.array(["2020", "2021"], "M8[ns]"), "dates or durations"),
    "masked durations": (np.ma.array(SECONDS, mask=[0, 1]), "dates or durations"),
    "timedelta": ([1.0, datetime.timedelta(1)], "dates or durations"),
    "zoned": (pd.Series(pd.date_range("2020", periods=2, tz="UTC")), "dates or durations"),
    "periods": (pd.period_range("2020", periods=2), "Period"),
    "polars dates": (pl.DataFrame({"on": [datetime.date(2020, 1, 1)], "y": [1.0]}), "dates"),
    "complex": (np.array([1, 2j]), "complex"),
    "complex item": ([1, 2j], "complex"),
    "words": (["1", "two"], "'two'"),
    "categories": (pd.Series(["low", "high"], dtype="category"), "'low'"),
    "huge": ([1, 10**400], "not a number"),
    "set": ({1, 2}, "no order"),
    "mapping": ({"p": 1, "q": 2}, "mapping"),
    "ragged": ([[1], [2, 3]], "different shapes"),
    "object": (object(), "not a number"),
}


def particles():
    return motes.Filter(walks(), filter="particle", particle_count=4)


def localizer():
    return motes.Localizer(motes.Map([[0, 100]], 1), particle_count=4)


def returning(values):
    parts = {"dynamics": lambda _: values, "measurement": lambda batch: batch.states}
    return motes.Filter(motes.Model.from_functions(states=2, observations=2, **parts), filter="ekf")


PLACES = {
    "observations": lambda values: means([values]),
    "the observation": lambda values: particles().update(values),
    "the control": lambda values: motes.Filter(walks(control=np.eye(2))).predict(values),
    "controls": lambda values: walks(control=np.eye(2)).simulate(1, [values]),
    "transition": lambda values: motes.Model.linear_gaussian(transition=values, observation=1),
    "initial_mean": lambda values: walks(initial_mean=values),
    "prior": lambda values: motes.Model.binary(2, prior=values),
    "origin": lambda values: walks().set_origin(values),
    "covariance": lambda values: particles().reset_gaussian([0, 0], values),
    "upper": lambda values: particles().reset_box([0, 0], values),
    "probabilities": lambda values: motes.Filter(motes.Model.binary(2)).reset_probabilities(values),
    "log_weights": lambda values: particles().set_particles(np.eye(2), values),
    "bin_size": lambda values: motes.Filter(walks(), bin_size=values),
    "ukf_alpha": lambda values: motes.Filter(walks(), ukf_alpha=values),
    "weights": motes.resample,
    "the function's result": lambda values: motes.unscented_transform(lambda _: values, 0, 1),
    "the result of dynamics": lambda values: returning(values).predict(),
    "cells": lambda values: motes.Map(values, 1),
    "odometry": lambda values: localizer().feed(values),
    "ranges": lambda values: localizer().feed([0, 0, 0], motes.Scan(values, 0, 0.1, 9)),
}


@pytest.mark.parametrize("place", PLACES)
def test_what_is_no_number_is_refused_by_name(place):
    for values, cause in NOT_NUMBERS.values():
        with pytest.raises(motes.ArgumentError, match=f"{place}.*{cause}"):
            PLACES[place](values)


@pytest.mark.parametrize(
    "place", ["the control", "initial_mean", "prior", "origin", "upper", "log_weights", "weights"]
)
def test_a_gap_is_refused_where_nothing_may_be_missing(place):
    with pytest.raises(motes.ArgumentError, match=place.removeprefix("the ")):
        PLACES[place]([np.ma.array(0.5, mask=True), 0.5])


@pytest.mark.parametrize("count", [None, 2.5, "3", pd.NA, np.timedelta64(3, "ns"), [3]])
def test_what_is_no_count_is_refused_by_name(count):
    with pytest.raises(motes.ArgumentError, match="particle_count must be a whole number"):
        motes.Filter(walks(), particle_count=count)
    with pytest.raises(TypeError):
        walks().simulate(count)


def test_angles_are_indices():
    for indices in (1, {1}, iter([1]), pd.Series([1.0])):
        belief = motes.Filter(walks(state_angles=indices, initial_mean=[7, 7]))
        belief.predict()
        assert belief.mean == pytest.approx([7, 7 - 2 * np.pi])
    with pytest.raises(motes.ArgumentError, match="state_angles takes indices"):
        walks(state_angles=np.array([False, True]))


def test_matrices_come_in_any_container():
    transition = np.array([[1, 0.5], [0, 1]])
    gains = [
        motes.Model.linear_gaussian(transition=form(transition), observation=[1, 0]).steady_state()
        for form in (np.array, np.matrix, scipy.sparse.coo_array, pd.DataFrame, iter)
    ]
    np.testing.assert_equal(gains[1:], gains[:1] * 4)


def test_cells_that_are_missing_or_between_are_unknown():
    masked = np.ma.array([[0, 100, 0, 100]], mask=[0, 0, 1, 1])
    for cells in (masked, list(masked), [[0, 100, None, 0.9]], pd.DataFrame(masked, dtype="Int8")):
        assert motes.Map(cells, 1).cells.tolist() == [[0, 100, -1, -1]]
    with pytest.warns(motes.MotesWarning, match="no obstacle"):
        motes.Map([[0.0, 0.9, 1.0]], 1)
    for cells in ([[True, False]], pd.DataFrame([[True, False]]), masked > 0):
        with pytest.raises(motes.ArgumentError, match="100 is occupied"):
            motes.Map(cells, 1)


def test_a_scan_and_a_pose_in_other_containers():
    def fed(pose, ranges):
        floor = motes.Map(room.cells(), room.RESOLUTION, room.ORIGIN)
        scan = motes.Scan(ranges, room.BEARINGS[0], room.INCREMENT, 20, upside_down=np.False_)
        robot = motes.Localizer(floor, particle_count=100)
        robot.reset(pose)
        return vars(robot.feed(pose, scan))

    x, y, yaw = pose = room.true_pose(0)
    ranges = np.ma.masked_greater(room.ranges(pose), 4)
    expected = fed(pose, ranges.filled(np.nan))
    np.testing.assert_equal(fed({"yaw": yaw, "x": x, "y": y}, list(ranges)), expected)
    np.testing.assert_equal(fed(pd.Series({"y": y, "x": x, "theta": yaw}), ranges), expected)
    with pytest.raises(motes.ArgumentError, match="ranges has the shape"):
        fed(pose, np.ones((181, 2)))
    with pytest.raises(motes.ArgumentError, match=r"must be a motes\.Scan"):
        localizer().feed(pose, ranges)


@pytest.mark.parametrize(
    ("place", "value"),
    [
        *(("the observation", each) for each in ({1, 2}, {"p": 1, "q": 2}, object(), [1j, 1])),
        ("observations", [datetime.date(2020, 1, 1), 1]),
        ("ukf_alpha", None),
        ("ukf_alpha", [1, 2]),
    ],
)
def test_a_wrong_type_is_a_type_error_too(place, value):
    with pytest.raises(TypeError, match=place) as caught:
        PLACES[place](value)
    assert isinstance(caught.value, motes.ArgumentError)
