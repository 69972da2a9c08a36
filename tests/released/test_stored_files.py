"""Checkpoints and model files that a release has stored."""

import json
import math
import shutil

import pytest
from programs import EMULATOR, SHARED, attempt, require_device, run
from releases import RELEASES

RUNS = [
    pytest.param(release, name, stored, id=f"{release.version}-{name}")
    for release in RELEASES
    for name, stored in json.loads((release.specimens / "runs.json").read_text()).items()
]
CUDA_RUNS = [each for each in RUNS if each.values[1] in ("particle", "localizer")]
LOCALIZER_RUNS = [each for each in RUNS if "pose" in each.values[2]["summary"]]


def nearly(value):
    """Any correction of a result may change the last bits of an exact filter."""
    if isinstance(value, list):
        return [nearly(each) for each in value]
    if isinstance(value, dict):
        return {key: nearly(each) for key, each in value.items()}
    return pytest.approx(value, rel=1e-10, abs=1e-13) if isinstance(value, float) else value


def expect_as_stored(summary, stored, is_corrected):
    assert summary.keys() >= stored.keys()
    if not is_corrected:
        assert {key: summary[key] for key in stored} == nearly(stored)
        return
    assert (summary["steps"], summary["updates"]) == (stored["steps"], stored["updates"])
    estimate = "pose" if "pose" in stored else "mean"
    for k, value in enumerate(stored[estimate]):
        assert abs(summary[estimate][k] - value) < 2 * math.sqrt(stored["covariance"][k][k])


@pytest.mark.parametrize(("made_by", "name", "stored"), RUNS)
def test_a_run_goes_on_as_it_did(today, made_by, name, stored):
    output = run(today / "bin/motes", *stored["line"].split(), cwd=made_by.specimens)
    expect_as_stored(json.loads(output), stored["summary"], name in made_by.corrected_runs)


@pytest.mark.parametrize(("made_by", "name", "stored"), CUDA_RUNS)
def test_a_run_goes_on_with_cuda(today, made_by, name, stored):
    require_device()
    words = [*EMULATOR, today / "bin/motes", *stored["line"].split(), "--backend", "cuda"]
    on_cuda = json.loads(run(*words, cwd=made_by.specimens))
    on_cpu = json.loads(run(today / "bin/motes", *stored["line"].split(), cwd=made_by.specimens))
    assert (on_cuda["backend"], on_cuda["state_hash"]) == ("cuda", on_cpu["state_hash"])


@pytest.mark.parametrize(("made_by", "name", "stored"), RUNS)
def test_a_checkpoint_is_whole_in_todays_format(today, tmp_path, made_by, name, stored):
    """Saving it again without a step changes nothing of what comes after."""
    motes, words = today / "bin/motes", stored["line"].split()
    converted = tmp_path / "converted.motes"
    no_step = ["--updates", 0] if "pose" in stored["summary"] else []
    header = (made_by.specimens / "data.csv").read_text().splitlines(True)[0]
    first = ["-" if word == "data.csv" else word for word in words[: words.index("--skip")]]
    run(motes, *first, *no_step, "--save", converted, input=header, cwd=made_by.specimens)

    again = [converted if word == f"{name}.motes" else word for word in words]
    direct, indirect = (json.loads(run(motes, *w, cwd=made_by.specimens)) for w in (words, again))
    assert all(direct[key] == indirect[key] for key in stored["summary"])


@pytest.mark.parametrize(("made_by", "name", "stored"), LOCALIZER_RUNS)
@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("map.yaml", b"0.1\n", b"0.2\n", "map_resolution"),
        ("map.yaml", b"-2.5", b"-2.4", "map_origin"),
        ("map.pgm", b"\xfe", b"\0", "map_cells"),
    ],
    ids=["resolution", "origin", "cells"],
)
def test_another_map_is_refused(today, tmp_path, made_by, name, stored, file, old, new, cause):
    folder = shutil.copytree(made_by.specimens, tmp_path / "copy")
    (folder / file).write_bytes((folder / file).read_bytes().replace(old, new, 1))
    outcome = attempt(today / "bin/motes", *stored["line"].split(), cwd=folder)
    assert outcome.returncode == 1 and cause in outcome.stderr


def test_other_options_of_a_localizer_are_refused(today, release):
    words = ["localize", "--map", "map.yaml", "log.clf", "--particles", "100:400", "--resume"]
    for more in (["nav2.motes"], ["localizer.motes", "--params", "nav2.yaml"]):
        outcome = attempt(today / "bin/motes", *words, *more, cwd=release.specimens)
        assert outcome.returncode == 1 and "cannot load" in outcome.stderr


def test_floats_far_from_their_origin_go_on_in_double(today):
    """A float steps by half a metre there, and would lose all the noise of the steps to come."""
    words = ["run", "remote.yaml", "-", "--particles", 256, "--resume", "remote.motes", "--json"]
    rows = "far,range,u,v\n" + ",,0.01,0\n" * 100
    before, after = (
        json.loads(run(today / "bin/motes", *words, input=text, cwd=RELEASES[0].specimens))
        for text in ("far,range,u,v\n", rows)
    )
    assert after["mean"][0] - before["mean"][0] == pytest.approx(1, abs=5 / math.sqrt(128))


def test_a_robot_in_the_intel_lab_is_tracked_on(today):
    checkpoint = SHARED / "released/localizer-14e5adb.motes"
    if not checkpoint.exists():
        pytest.skip(f"there is no {checkpoint}")
    line = "localize --map map.yaml log.clf --particles 500:5000 --skip 50 --updates 50 --json"
    words = [*line.split(), "--resume", checkpoint, "--reference", "reference.tum"]
    summary = json.loads(run(today / "bin/motes", *words, cwd=SHARED / "data/laser/intel"))
    assert (summary["updates"], summary["matched"], summary["lost_updates"]) == (100, 50, 0)
    assert summary["rmse"] < 0.055
