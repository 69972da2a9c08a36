"""Store what a release writes, for later releases to open: make_specimens.py MOTES FOLDER

MOTES is the release's command. FOLDER gets model files, data, a map and a log; a checkpoint from
the middle of each run; and runs.json, which has the command line that goes on from each
checkpoint and the summary that the release gave for it.
"""

import json
import math
import random
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

ROWS = 16  # Of each data file, and scans in the log. Checkpoints are from after half of them.
ABOUT_THE_MACHINE = {"backend", "seconds", "particle_updates_per_second"}

TRACK = """\
type: linear_gaussian
states: [place, speed]
transition: [[1, 0.1], [0, 0.9]]
control: [[0], [0.1]]
observation: [[1, 0], [0, 1]]
process_noise: [[0.3, 0.05], [0.05, 0.2]]
observation_noise: [[1, 0], [0, 2]]
initial_mean: [{start}, 0]
initial_covariance: [[1, 0], [0, 1]]
observed: [{place}, b]
controls: [u]
"""

FILES = {
    "track.yaml": TRACK.format(start=0, place="a"),
    "far.yaml": TRACK.format(start=5000000, place="far"),
    "origin.yaml": TRACK.format(start=5000000, place="far") + "origin: [5000000, 0]\n",
    "growth.yaml": "type: growth\nprocess_variance: 8\nobserved: [a]\n",
    "volatility.yaml": "type: stochastic_volatility\nobserved: [a]\noptions: {seed: 3}\n",
    "beacons.yaml": "type: beacons\nbeacons: [[2, 1]]\nobserved: [range]\ncontrols: [u, v]\n",
    "remote.yaml": "type: beacons\nbeacons: [[0, 0], [5000002, 1]]\ninitial_mean: [5000000, 0]\n"
    "range_variance: 1\nobserved: [far, range]\ncontrols: [u, v]\n",
    "distant.yaml": "type: beacons\nbeacons: [[5000002, 1]]\ninitial_mean: [5000000, 0]\n"
    "range_variance: 1\nobserved: [range]\ncontrols: [u, v]\n",
    "landmarks.yaml": "type: landmarks\nlandmarks: [[2, 1]]\ncontrols: [u, v, duration, zero]\n",
    "bearings.yaml": "type: bearings_only\nbearing_variance: 0.5\ncontrols: [u, zero]\n",
    "cells.yaml": "type: binary\nprior: 0.3\nobserved: [chance, other_chance]\n",
    "baby.yaml": """\
type: discrete
states: [sated, hungry]
actions: [feed, ignore]
observations: [crying, quiet]
transition: {feed: [[1, 0], [1, 0]], ignore: [[0.9, 0.1], [0, 1]]}
observation: [[0.1, 0.9], [0.8, 0.2]]
reward: {feed: [-5, -15], ignore: [0, -10]}
discount: 0.9
""",
    "tiger.pomdp": """\
discount: 0.95
values: reward
states: left right
actions: open listen
observations: growl-left growl-right
T: open uniform
T: listen identity
O: open uniform
O: listen
0.85 0.15
0.15 0.85
R: listen : * : * : * -1
""",
    "walk.yaml": "type: walk.c\nspread: 1.5\nobserved: [a]\n",
    "walk.c": """\
#define MOTES_STATES 1
#define MOTES_OBSERVATIONS 1
#define MOTES_NORMALS 1
#define MOTES_PARAMETERS(X) X(step_size, 0.5) X(spread, 2)
#include <motes/model.h>

MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, motes_real *x) {
    x[0] = 10 * motes_normal(rng);
}

MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, motes_real *x) {
    x[0] += c->step_size * draws->normal[0];
}

MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) {
    return -motes_abs(c->observation[0] - x[0]) / c->spread - motes_log(2 * c->spread);
}
""",
    "map.yaml": "image: map.pgm\nresolution: 0.1\norigin: [-3, -2.5, 0]\nnegate: 0\n"
    "occupied_thresh: 0.65\nfree_thresh: 0.196\n",
    "nav2.yaml": "amcl:\n  ros__parameters:\n    alpha1: 0.1\n    update_min_d: 0.05\n",
}

RUNS = {
    "kalman": "track.yaml --innovation-gate 3",
    "ekf": "landmarks.yaml --filter ekf",
    "ukf": "growth.yaml --filter ukf --ukf-kappa 1",
    "histogram": "track.yaml --filter histogram --grid-lower -5,-4 --grid-upper 5,4"
    " --grid-cells 16,12",
    "discrete": "baby.yaml",
    "pomdp": "tiger.pomdp",
    "binary": "cells.yaml",
    "rejection": "baby.yaml --filter rejection --particles 64 --rejection-tries 5000",
    "rao-blackwellised": "bearings.yaml --filter rao-blackwellised --particles 32",
    "particle": "growth.yaml --particles 32:128 --bin-size 1 --injection adaptive --seed 7",
    "periodic": "volatility.yaml --particles 64 --resample-policy periodic --resample-interval 3"
    " --resampler residual --injection fixed",
    "beacons": "beacons.yaml --particles 64",
    "distant": "distant.yaml --particles 256",
    "remote": "remote.yaml --particles 256",
    "landmarks": "landmarks.yaml --particles 64",
    "far": "far.yaml --particles 256",
    "origin": "origin.yaml --particles 64",
    "compiled": "walk.yaml --particles 64",
}
LOCALIZERS = {
    "localizer": "--particles 100:400",
    "nav2": "--particles 100:400 --params nav2.yaml",
}


def write_lines(path: Path, rows: Iterable[Iterable[object]], between: str) -> None:
    cells = ([f"{x:.3f}" if isinstance(x, float) else str(x) for x in row] for row in rows)
    path.write_text("".join(between.join(row) + "\n" for row in cells))


def write_data(path: Path) -> None:
    draw = random.Random(1).random

    def row(number: int) -> dict[str, object]:
        reading = 2 * draw() - 1
        return {
            "a": reading,
            "b": "" if number % 4 == 3 else draw(),
            "far": 5000000 + reading,
            "u": draw() / 10,
            "v": draw() / 10,
            "duration": 1,
            "zero": 0,
            "range": 2 + draw() / 10,
            "bearing": 0.4 + draw() / 10,
            "chance": 0.1 + 0.8 * draw(),
            "other_chance": 0.4,
            "action": int(draw() < 0.8),
            "observation": int(draw() < 0.5),
        }

    rows = [row(number) for number in range(ROWS)]
    write_lines(path, [rows[0].keys(), *(each.values() for each in rows)], ",")


def is_wall(x: float, y: float) -> bool:
    """A room with a corner cut out."""
    return abs(x) > 2.8 or abs(y) > 2.3 or (x > 1.2 and y > 1)


def write_drive(folder: Path) -> None:
    places = [(column / 10 - 2.95, 2.45 - row / 10) for row in range(50) for column in range(60)]
    pixels = bytes(0 if is_wall(*place) else 254 for place in places)
    (folder / "map.pgm").write_bytes(b"P5 60 50 255\n" + pixels)

    def sight(x: float, y: float, angle: float) -> float:
        steps = (k / 100 for k in range(1000))
        return next(s for s in steps if is_wall(x + s * math.cos(angle), y + s * math.sin(angle)))

    def record(number: int) -> list[object]:
        yaw = 0.15 * number
        pose = [math.sin(yaw), -math.cos(yaw), yaw]
        ranges = [sight(pose[0], pose[1], yaw + math.radians(k)) for k in range(-90, 91, 5)]
        return ["FLASER", len(ranges), *ranges, *pose, *pose, number, "robot", number]

    write_lines(folder / "log.clf", map(record, range(ROWS)), " ")


def main() -> None:
    motes, folder = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    folder.mkdir(exist_ok=True)
    for name, text in FILES.items():
        (folder / name).write_text(text)
    write_data(folder / "data.csv")
    write_drive(folder)
    half = ROWS // 2
    first_rows = "".join((folder / "data.csv").read_text().splitlines(True)[: 1 + half])
    runs = {}

    def run(line: str, given: str = "") -> str:
        words = [str(motes), *line.split()]
        return subprocess.check_output(words, cwd=folder, input=given, text=True)

    def store(name: str, first_half: str, whole: str) -> None:
        run(f"{first_half} --save {name}.motes", first_rows)
        line = f"{whole} --resume {name}.motes --skip {half} --json"
        summary = {k: v for k, v in json.loads(run(line)).items() if k not in ABOUT_THE_MACHINE}
        runs[name] = {"line": line, "summary": summary}

    for name, flags in RUNS.items():
        store(name, f"run {flags} -", f"run {flags} data.csv")
    for name, flags in LOCALIZERS.items():
        line = f"localize --map map.yaml log.clf {flags}"
        store(name, f"{line} --start 0,-1,0 --updates {half}", line)
    entries = (f"{json.dumps(name)}: {json.dumps(each)}" for name, each in runs.items())
    (folder / "runs.json").write_text("{\n" + ",\n".join(entries) + "\n}\n")


if __name__ == "__main__":
    main()
