"""Names and times that come with the numbers: matched where they can be, and else warned of."""

import copy
import re
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import motes

pytestmark = pytest.mark.filterwarnings("error")

READINGS = np.array([[1.0, 10], [2, 20], [3, 30]])
CONTROLS = np.array([[0.1, 5], [0.2, 6], [0.3, 7]])
TABLE = pd.DataFrame(np.hstack([READINGS, CONTROLS]), columns=["east", "north", "push", "lift"])
BACKWARDS = TABLE.iloc[:, ::-1]


@pytest.fixture
def model(workplace):
    Path("plane.yaml").write_text(
        "type: linear_gaussian\nstates: [x, y]\nobserved: [east, north]\ncontrols: [push, lift]\n"
        "initial_mean: [0, 0]\n"
        + "".join(
            f"{key}: [[1, 0], [0, 2]]\n"
            for key in ("transition", "observation", "control", "initial_covariance")
        )
        + "process_noise: [[1, 0], [0, 1]]\nobservation_noise: [[1, 0], [0, 1]]\n"
    )
    return motes.Model.load("plane.yaml")


def means(model, *series):
    return motes.Filter(model).run(*series).mean.tolist()


TABLES = {
    "DataFrame": lambda: BACKWARDS,
    "capitals": lambda: BACKWARDS.rename(columns=str.upper),
    "with other columns": lambda: BACKWARDS.assign(note="dry", year=[1990, 1991, 1992]),
    "dict": lambda: BACKWARDS.to_dict("list"),
    "dicts": lambda: BACKWARDS.to_dict("records"),
    "named tuples": lambda: BACKWARDS.itertuples(),
    "Series": lambda: [row for _, row in BACKWARDS.iterrows()],
    "structured": lambda: BACKWARDS.to_records(),
    "structured rows": lambda: list(BACKWARDS.to_records()),
    "polars": lambda: pl.DataFrame(BACKWARDS.to_dict("list")),
    "arrow": lambda: pa.table(BACKWARDS),
    "Dataset": lambda: BACKWARDS.to_xarray(),
    "DataArray": lambda: xr.DataArray(BACKWARDS),
}


@pytest.mark.parametrize("form", TABLES)
def test_columns_are_matched_by_name(model, form):
    assert means(model, TABLES[form](), TABLES[form]()) == means(model, READINGS, CONTROLS)


def test_a_row_is_matched_by_name(model):
    first = BACKWARDS.iloc[0]
    rows = [first, dict(first), first.to_frame(), BACKWARDS[:1], BACKWARDS.to_records()[0]]
    for row in (*rows, next(BACKWARDS.itertuples()), xr.DataArray(first), [first]):
        belief = motes.Filter(model)
        belief.step(row, row)
        assert belief.mean.tolist() == means(model, READINGS, CONTROLS)[0]


def test_names_that_cannot_be_matched_are_told(model):
    with pytest.warns(motes.MotesWarning, match="observations has the labels .* lacks 'north'"):
        found = means(model, pd.DataFrame(READINGS, columns=["east", "n"]), CONTROLS)
    assert found == means(model, pd.DataFrame(READINGS), CONTROLS)
    for table, cause in [
        (TABLE.drop(columns="north"), "lacks 'north'"),
        ({"e": [1], "n": [2]}, "lacks 'east'"),
        (TABLE[["east", "north", "east"]], "'east' more than once"),
        ({"east": TABLE.east, "north": TABLE.north[::-1]}, "indexes disagree"),
        ({"east": [1, 2], "north": [1]}, "different lengths"),
        (TABLE[["east", "north"]][:2].T, "a row for each name"),
    ]:
        with pytest.raises(motes.ArgumentError, match=f"observations .*{cause}"):
            means(model, table, CONTROLS)


def test_states_are_matched_by_name(model):
    mean = pd.Series({"y": 2, "x": 1})
    spread = pd.DataFrame([[0.5, 4], [3, 0.5]], index=["y", "x"], columns=["x", "y"])
    reset = motes.Filter(model)
    reset.reset_gaussian(mean, spread)
    model.set(initial_mean=dict(mean), initial_covariance=spread)
    for belief in (reset, motes.Filter(model)):
        np.testing.assert_allclose([belief.mean, *belief.covariance], [[1, 2], [3, 0.5], [0.5, 4]])
    cloud = motes.Filter(model, filter="particle", particle_count=2)
    cloud.set_particles(pd.DataFrame([mean]))
    assert cloud.mean.tolist() == [1, 2]


def test_without_names_the_first_labels_set_the_order():
    transition = pd.DataFrame([[0, 1], [2, 0]], index=["p", "q"], columns=["q", "p"])
    start = pd.Series({"q": 10, "p": 1})
    model = motes.Model.linear_gaussian(
        transition=transition, observation=[1, 0], initial_mean=start
    )
    assert means(model, [None]) == [[1, 20]]
    mean, _ = motes.unscented_transform(np.square, start, transition)
    assert mean == pytest.approx([102, 2])


def test_built_in_models_and_numbered_columns():
    robot = motes.Model.builtin("landmarks", landmarks=[[2, 0]])
    moves = {"landmark": [0], "duration": [1], "turn_rate": [0.1], "speed": [0.5]}
    by_name = means(robot, pd.DataFrame({"bearing": [0.1], "range": [2]}), moves)
    assert by_name == means(robot, [[2, 0.1]], [[0.5, 0.1, 1, 0]])
    walks = motes.Model.linear_gaussian(transition=np.eye(2), observation=np.eye(2))
    assert means(walks, pd.DataFrame({"y2": [5], "y1": [1]})) == means(walks, [[1, 5]])
    belief = motes.Filter(motes.Model.discrete(2, 1, 2))
    belief.reset_probabilities(pd.Series([1, 1, 1, 0]).value_counts(normalize=True))
    assert belief.probabilities == pytest.approx([0.25, 0.75])


def walk(**settings):
    return motes.Model.linear_gaussian(transition=1, observation=1, **settings)


def along(index):
    return pd.Series(np.arange(len(index), dtype=float), index)


def dates(rule, **settings):
    """Dates that have forgotten their rule, as those from a file have."""
    return pd.DatetimeIndex(
        pd.date_range("2020-01-31", periods=70, freq=rule, **settings), freq=None
    )


EVEN = {
    **{rule: dates(rule) for rule in ("D", "B", "2B", "W", "MS", "ME", "BME", "QE", "YS", "10ms")},
    "days through summer time": dates("D", tz="Europe/Paris"),
    "hours through summer time": dates("23h", tz="Europe/Paris"),
    "a holiday": dates("B").delete(9),
    "holidays by rule": pd.bdate_range("2020", periods=9, freq="C", holidays=["2020-01-06"]),
    "periods": pd.period_range("2020", periods=5, freq="M"),
    "text": dates("MS").astype(str),
    "years": pd.Index([1990, 1991, 1992], name="year"),
    "days as digits": pd.Index([20200130, 20200131, 20200201], name="date"),
    "months as digits": pd.Index([201911, 201912, 202001], name="month"),
    "days first": dates("D").strftime("%d/%m/%Y"),
    "rounded": pd.Index(np.round(1990 + np.arange(24) / 12, 3)),
    "rows reversed": pd.RangeIndex(5)[::-1],
    "rows sorted": pd.Index([7, 2, 9]),
    "rows joined": pd.Index([0, 1, 0, 1]),
    "words": pd.Index(["c", "a", "b"]),
}
UNEVEN = {
    "newest first": (
        pd.date_range("2020", periods=3)[::-1],
        "index of observations falls at row 1",
    ),
    "years": (pd.Index([1992, 1991], name="year"), "index 'year' of observations falls"),
    "unsigned": (pd.Index([1992, 1991], "u8"), "falls"),
    "a day lost": (dates("D").delete(9), "uneven .* before row 9"),
    "a business week lost": (dates("B").delete(range(9, 14)), "uneven gaps"),
    "a month lost": (dates("ME").delete(9), "uneven .* before row 9"),
    "zoned": (dates("D", tz="Europe/Paris").delete(9), "uneven gaps"),
    "periods": (pd.period_range("2020", periods=5, freq="M").delete(2), "uneven gaps"),
    "durations": (pd.to_timedelta([0, 1, 2, 4], "s"), "uneven .* before row 3"),
    "seconds": (pd.Index([0, 0.1, 0.2, 0.5]), "uneven gaps"),
    "rows dropped": (pd.Index([0, 1, 3, 4]), "uneven gaps"),
    "text": (dates("D").astype(str)[::-1], "falls"),
    "months first": (dates("D").strftime("%m/%d/%Y")[::-1], "falls"),
    "months as text": (pd.Index(["2020-03", "2020-02"]), "falls"),
    "date objects": (pd.Index(dates("D").date[::-1]), "falls"),
    "twice": (dates("D")[[0, 1, 1, 2]], "repeats a time at row 2"),
    "unknown": (dates("D").insert(3, pd.NaT), "no time in row 3"),
    "a panel": (pd.MultiIndex.from_product([["a", "b"], dates("D")]), "level 1 .* falls at row 70"),
}


@pytest.mark.parametrize("case", EVEN)
def test_even_times_pass_without_a_word(case):
    series = along(EVEN[case])
    assert means(walk(), series) == means(walk(), series.to_numpy())


@pytest.mark.parametrize("case", UNEVEN)
def test_other_times_get_one_warning_at_the_callers_line(case):
    index, message = UNEVEN[case]
    with pytest.warns(motes.MotesWarning, match=message) as heard:
        found = means(walk(control=1), along(index), 0 * along(index))
    assert [warning.filename for warning in heard] == [__file__]
    assert found == means(walk(), np.arange(len(index)))


def test_times_in_a_column_or_a_coordinate(model):
    days = list(dates("D").date[2::-1])
    for table in (TABLE.assign(date=days), pl.DataFrame(TABLE.to_dict("list") | {"date": days})):
        with pytest.warns(motes.MotesWarning, match="the column 'date' of observations falls"):
            means(model, table, table)
    with pytest.warns(motes.MotesWarning, match="the index of observations falls"):
        means(walk(), {"level": along(dates("D"))[::-1]})
    with pytest.warns(motes.MotesWarning, match="the index 'time' of observations has uneven"):
        means(walk(), xr.DataArray([1, 2, 3], {"time": [0, 1, 5]}))


def test_uneven_times_are_fine_where_the_model_is_told_of_them():
    means(walk(control=1), along(pd.to_timedelta([0, 1, 1, 4], "s")), [1, 1, 0, 3])
    cells = motes.Filter(motes.Model.binary(1)).run(pd.Series(0.75, [9.0, 1.0]))
    assert cells.probabilities[-1] == pytest.approx(0.9)


def test_indexes_that_disagree():
    readings, pushed = along(dates("D")), walk(control=1)
    with pytest.warns(motes.MotesWarning, match="observations and controls disagree: row 0"):
        means(pushed, readings[1:], readings[:-1])
    assert means(pushed, readings, readings) == means(pushed, readings, along(pd.RangeIndex(70)))
    with pytest.warns(motes.MotesWarning, match="states and log_weights disagree"):
        motes.Filter(walk(), filter="particle").set_particles(readings, readings[::-1])


@pytest.mark.parametrize("make", [lambda: walk(control=1), lambda: motes.Model.discrete(2, 2, 1)])
def test_controls_left_out_are_zeros_with_a_warning(make):
    model = make()
    belief = motes.Filter(model)
    for call in (belief.predict, lambda: belief.step(0), lambda: model.simulate(1)):
        with pytest.warns(motes.MotesWarning, match="takes controls and was given none"):
            call()
    with pytest.warns(motes.MotesWarning, match="takes controls and was given none"):
        assert means(model, [0]) == means(model, [0], [0])
    belief.update(0)
    motes.Filter(motes.Model.discrete(2, 1, 1)).predict()


@pytest.mark.parametrize("sensors", [["gps", "baro"], ["y2", "y1"]])
def test_the_labels_of_a_models_settings_stand_in_for_names(sensors):
    sensing = pd.DataFrame(np.eye(2), sensors, ["p", "q"])
    model = copy.deepcopy(motes.Model.linear_gaussian(transition=np.eye(2), observation=sensing))
    model.set(initial_mean=pd.Series({"q": 10, "p": 1}))
    assert means(model, [None]) == [[1, 10]] and not model.names
    table = pd.DataFrame(READINGS, columns=sensors)
    assert means(model, table) == means(model, table.iloc[:, ::-1]) == means(model, READINGS)
    assert means(model, table.set_axis(["a", "b"], axis=1)) == means(model, READINGS)


def test_both_axes_of_a_matrix_are_put_in_order_or_neither(model):
    shear = pd.DataFrame([[1, 0], [1, 1]], ["y", "x"], ["y", "x"])
    for form in (shear, [shear], dict(shear)):
        model.set(initial_mean=[1, 2], transition=form)
        assert means(model, [[None, None]], [[0, 0]]) == [[3, 2]]
    for half in (
        shear.reset_index(drop=True),
        shear.to_dict("list"),
        shear.set_axis([0, 1], axis=1),
    ):
        with pytest.raises(motes.ArgumentError, match=r"transition .* on one axis only"):
            model.set(transition=half)
    model.set(transition=pd.DataFrame(np.eye(2), columns=["x", "y"]))


def test_a_table_for_each_action():
    model = motes.Model.discrete(2, 2, 1, initial_belief=[1, 0])
    model.names = {"states": ["a", "b"], "actions": ["go", "stay"]}
    going = pd.DataFrame([[0.7, 0.3], [0.1, 0.9]], ["b", "a"], ["b", "a"])
    axes = {"action": ["stay", "go"], "from": ["b", "a"], "to": ["b", "a"]}
    for form in (
        [going, np.eye(2)],
        {"stay": np.eye(2), "go": going},
        xr.DataArray([np.eye(2), going], axes),
    ):
        model.set(transition=form)
        assert motes.Filter(model).run([None], [0]).probabilities[0] == pytest.approx([0.9, 0.1])
    chain = motes.Model.discrete(2, 1, 1, transition=going, initial_belief={"a": 1, "b": 0})
    assert motes.Filter(chain).run([None]).probabilities[0] == pytest.approx([0.1, 0.9])


def test_points_are_matched_by_name():
    by_name, plain = (
        means(motes.Model.builtin("beacons", beacons=points), [2], [[0, 0]])
        for points in (pd.DataFrame({"y": [0], "x": [2]}), [[2, 0]])
    )
    assert by_name == plain


HOURS = pd.date_range("2020-02-27", periods=120, freq="h")
MONTHS = dates("MS")
SPARE_TIMES = {
    "year and month": {"month": MONTHS.month, "year": MONTHS.year},
    "date and hour": {"date": HOURS.date, "hour": HOURS.hour},
    "date and time": {"time": HOURS.strftime("%H:%M"), "date": HOURS.strftime("%d.%m.%Y")},
    "months first": {
        "time": HOURS.time,
        "date": (HOURS + pd.Timedelta(days=4)).strftime("%m/%d/%Y"),
    },
    "four parts": {part: getattr(HOURS, part) for part in ("year", "month", "day", "hour")},
    "parts of a stamp": {"stamp": HOURS, "year": HOURS.year, "hour": HOURS.hour},
    "beside a count": {"t": range(70), "date": MONTHS},
    "dates by any name": {"when": MONTHS},
    "a unit": {"Time (s)": np.arange(70) / 10},
    "steps": {"step": range(70)},
    "hours that start again": {"hour": HOURS.hour},
    "past midnight": {"clock": HOURS.time},
}


@pytest.mark.parametrize("case", SPARE_TIMES)
def test_times_in_spare_columns(case):
    model = walk()
    table = pd.DataFrame(SPARE_TIMES[case]).assign(level=1.0)
    model.names["observed_columns"] = ["level"]
    means(model, table)
    means(model, table.set_axis(np.arange(len(table)) ** 2))  # As one group of a larger table.
    for rows in (table[::-1], table.drop(9), table.drop(23), pd.concat([table[:9], table[8:]])):
        with pytest.warns(motes.MotesWarning, match=f"column .{re.escape(list(table)[-2])}"):
            means(model, rows.reset_index(drop=True))


def test_what_tells_no_time_gets_no_warning():
    model = walk(control=1)
    model.names = {"observed_columns": ["period"], "control_columns": ["k"]}
    table = pd.DataFrame({"period": [3, 1, 9], "k": [5, 0, 1], "response_time": [2, 1, 7]})
    means(model, table, table)
    means(model, *[table.assign(year=2020, month=["Jan", "Feb", "Mar"])] * 2)
    by_month = pd.Series(1.0, pd.MultiIndex.from_product([[1, 2], [1, 2]], names=["year", "month"]))
    means(walk(), by_month)
    lying = pd.DataFrame([[1, 2, 3]], [0.5])
    assert means(walk(control=1), along(range(3)), lying) == means(model, range(3), [1, 2, 3])
