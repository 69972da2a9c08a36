"""A release's examples and compiled models, with today's library."""

import ctypes
import json
import re
import shutil
from pathlib import Path

import pytest
from programs import BUILD, EMULATOR, attempt, build_project, require_device, run

# A program, and whether it runs on a device.
EXAMPLES = [
    ("example_crying_baby", False),
    ("example_maze", False),
    ("example_four_filters", False),
    ("example_landmarks", False),
    ("example_epidemic", False),
    ("example_epidemic", True),
    ("lorenz96", False),
    ("own_kernel", True),
]
HAS_OWN_MODEL = {"example_epidemic"}
NUMBER = re.compile(r" *-?\b[0-9a-f]*\d[0-9a-f.+-]*")


def build_examples(source, prefix, folder):
    settings = [f"-DRELEASE_SOURCE={source}", f"-DCMAKE_PREFIX_PATH={prefix}"]
    build_project(Path(__file__).parent / "examples", folder, *settings)
    return folder / "bin"


@pytest.fixture(scope="session")
def old_programs(source, then):
    return build_examples(source, then, source.with_name("examples"))


@pytest.fixture(scope="session")
def rebuilt_programs(source, today, tmp_path_factory):
    return build_examples(source, today, tmp_path_factory.mktemp("examples"))


@pytest.fixture(scope="session", params=EXAMPLES, ids=lambda e: e[0] + "-on-cuda" * e[1])
def example(request, release, old_programs):
    """Its name, the words that go before it, and a check against what it printed at the time."""
    name, on_device = request.param
    if not (old_programs / name).exists():
        pytest.skip(f"there is no compiler for {name}")
    if on_device:
        require_device()
    launcher = EMULATOR if on_device else ["env", "CUDA_VISIBLE_DEVICES=-1"]
    original = run(*launcher, old_programs / name)

    def check(output):
        assert NUMBER.sub("#", output) == NUMBER.sub("#", original)
        assert output == original or name in release.corrected_examples

    return name, launcher, check


def test_an_example_is_rebuilt(example, rebuilt_programs):
    name, launcher, check = example
    check(run(*launcher, rebuilt_programs / name))


def test_an_old_binary_runs_with_the_new_library(example, old_programs, today):
    name, launcher, check = example
    library = next(today.glob("lib*/libmotes.so"))
    upgraded = {"LD_LIBRARY_PATH": library.parent}
    assert str(library) in run("ldd", old_programs / name, env=upgraded)
    outcome = attempt(*launcher, old_programs / name, env=upgraded)
    if name in HAS_OWN_MODEL and outcome.returncode != 0:
        assert outcome.returncode == 1 and "rebuild" in outcome.stderr
    else:
        assert outcome.returncode == 0, outcome.stderr
        check(outcome.stdout)


@pytest.mark.parametrize("library", ["libmotes.so.1", "libmotes_io.so.1"])
def test_every_function_is_still_exported(then, today, library):
    def exported(prefix):
        path = next(prefix.glob(f"lib*/{library}"))
        return set(run("nm", "--dynamic", "--defined-only", "--just-symbols", path).split())

    headers = "".join(path.read_text() for path in then.glob("include/motes/*.h"))
    public = exported(then) & set(re.findall(r"\w+", headers))
    assert public and public <= exported(today)


def test_a_cached_model_outlasts_an_upgrade(release, then, tmp_path):
    prefix = shutil.copytree(then, tmp_path / "prefix", symlinks=True)

    def summary(cache):
        words = ["run", "walk.yaml", "data.csv", "--backend", "cpu", "--json"]
        settings = {"cwd": release.specimens, "env": {"XDG_CACHE_HOME": tmp_path / cache}}
        return json.loads(run(prefix / "bin/motes", *words, **settings))

    before = summary("cache")
    assert list(tmp_path.glob("cache/motes/*/build-*"))
    run("cmake", "--install", BUILD, "--prefix", prefix, env={"CMAKE_INSTALL_ALWAYS": 1})
    assert summary("cache")["state_hash"] == before["state_hash"]


def test_a_model_of_another_layout_is_refused(today):
    library = ctypes.CDLL(next(today.glob("lib*/libmotes.so")))
    library.motes_error_message.restype = ctypes.c_char_p
    # A definition begins with the number of its layout, and no release has had 0.
    definition, model = ctypes.create_string_buffer(256), ctypes.c_void_p()
    assert library.motes_model_create(definition, ctypes.byref(model)) != 0
    assert b"rebuild" in library.motes_error_message()
