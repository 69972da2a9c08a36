"""The command lines of a release's manual, with today's command."""

import json
import re
import shlex
import shutil
import sys

import pytest
from programs import CHECKOUT, EMULATOR, require_device, run

SHELL_BLOCK = re.compile(r"^```sh\n(.*?)^```", re.DOTALL | re.MULTILINE)
COMMAND_LINE = re.compile(r"^(?:sensor \| |mpirun -n (\d+) )?motes (.*)", re.MULTILINE)
SENSOR = "action,observation\nlisten,growl-left\nlisten,growl-left\n"
# Open MPI wants leave to run as root or on too few cores, and needs no network here.
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": 1,
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": 1,
    "OMPI_MCA_rmaps_base_oversubscribe": 1,
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_pml": "ob1",
}


def command_lines(source):
    """The ranks (or "") and the arguments of each."""
    pages = [source / "README.md", *sorted(source.glob("docs/*.md"))]
    blocks = "".join(block for page in pages for block in SHELL_BLOCK.findall(page.read_text()))
    found = dict.fromkeys(COMMAND_LINE.findall(blocks.replace("\\\n", " ")))
    return [(ranks, shlex.split(line, comments=True)) for ranks, line in found]


def shortened(words):
    """The same line with less work. Nothing else about it changes."""
    limits = {"--particles": "1e3", "--steps": "2", "--repeats": "1"} if "bench" in words else {}
    if "1e8" in words or "cuda" in words:
        limits["--particles"] = "1e3"
    words = list(words)
    for flag, value in limits.items():
        if flag in words:
            words[words.index(flag) + 1] = value
        else:
            words += [flag, value]
    return words


@pytest.fixture
def workplace(release, source, tmp_path):
    """A folder with the files that the manual names."""
    folder = tmp_path / "files"
    folder.mkdir()
    script = (
        "import bags, room, pathlib; here = pathlib.Path(); room.write_files(here);"
        "bags.plain_robot(mount=bags.LEVEL).write(here / 'my_bag')"
    )
    run(sys.executable, "-c", script, cwd=folder, env={"PYTHONPATH": CHECKOUT / "python/tests"})
    nile = re.search(r"```yaml\n(.*?)```", (source / "docs/formats.md").read_text(), re.DOTALL)[1]
    for model, data in (("nile.yaml", "nile.csv"), ("model.yaml", "data.csv")):
        (folder / model).write_text(nile)
        (folder / data).write_text("year,volume\n1871,1120\n1872,1160\n1873,963\n")
    shutil.copy(release.specimens / "tiger.pomdp", folder)
    shutil.copy(release.specimens / "nav2.yaml", folder / "nav2_params.yaml")
    return folder


def fields_of(text):
    """The keys of a summary, the columns of a table, or the places in a row of a track."""
    if text.startswith("{"):
        return set(json.loads(text))
    first = next((line for line in text.splitlines() if not line.startswith("#")), "")
    return set(first.split(",")) if "," in first else {len(first.split())}


def outputs_of(launch, words, folder):
    """The text of each result that a program could read."""
    printed = run(*launch, *words, cwd=folder, input=SENSOR, env=OPEN_MPI)
    is_prose = "--json" not in words and ("bench" in words or "--out" in words)
    outputs = {} if is_prose else {"printed": printed}
    for flag in {"--out", "--status", "--report", "--chart"} & set(words):
        path = folder / words[words.index(flag) + 1]
        assert path.stat().st_size > 0
        if flag in ("--out", "--status"):
            outputs[flag] = path.read_text()
        path.unlink()
    return outputs


@pytest.mark.parametrize("kind", ["alone", "mpi", "cuda"])
def test_each_line_gives_at_least_the_fields_that_it_gave(source, then, today, workplace, kind):
    if kind != "alone" and not shutil.which("mpirun"):
        pytest.skip("there is no mpirun")
    if kind == "cuda":
        require_device()
    lines = [
        (ranks, shortened(words))
        for ranks, words in command_lines(source)
        if kind == ("cuda" if "cuda" in words else "mpi" if ranks else "alone")
    ]
    assert lines
    for ranks, words in lines:
        emulator = EMULATOR if kind == "cuda" else []
        mpirun = ["mpirun", "-n", ranks] if ranks else []
        outputs = outputs_of([*mpirun, *emulator, today / "bin/motes"], words, workplace)
        # The release has no bag reader here, and was built for one rank.
        if "my_bag" in words or ("bench" in words and ranks):
            continue
        few = [] if "--particles" in words or words[0] != "localize" else ["--particles", "1e3"]
        originals = outputs_of([*emulator, then / "bin/motes"], words + few, workplace)
        for name, original in originals.items():
            assert fields_of(original) <= fields_of(outputs[name]), (words, name)


@pytest.mark.parametrize("command", ["run", "localize", "demo", "bench", "info"])
def test_every_flag_is_still_there(then, today, command):
    def flags(prefix):
        text = run(prefix / "bin/motes", command, "--help")
        return set(re.findall(r"^ +(--[\w-]+)", text, re.MULTILINE))

    assert {"--json"} <= flags(then) <= flags(today)


@pytest.mark.parametrize(
    "line", ["info", "demo --particles 1e3", "run walk.c data.csv --observed a"]
)
def test_what_the_manual_names_in_its_prose_gives_its_fields(release, then, today, line):
    def fields(prefix):
        return fields_of(run(prefix / "bin/motes", *line.split(), "--json", cwd=release.specimens))

    assert fields(then) <= fields(today)
