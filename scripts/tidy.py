"""Run clang-tidy on every source, parsing as little as possible twice: tidy.py BUILD [PART...].

Headers, models and kernels are checked through the sources that include them, the kernels as the
SIMT shim compiles them. The GoogleTest files of one program are checked together, since nearly all
of their time goes to GoogleTest's own headers.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# One pass of a model has the same text as the others. Those of the test models add nothing on CUDA.
REPEATED = re.compile(r"motes_models/.*_avx\d+\.c$|/simt/test_\w+/|/(linear_\d+)_cuda\.cpp$")
# The analyser follows only functions of the main file, and these files have none.
WITHOUT_ANALYSER = "--checks=-clang-analyzer-*"
INCLUDE_LINE = re.compile(r"^#include .*", re.M)


@dataclass
class Job:
    source: Path
    covers: str  # The paths that a PART is looked for in.
    flags: list[str]
    options: list[str]


def flags_of(entry: dict[str, str]) -> list[str]:
    words = shlex.split(entry["command"])[1:]
    return words[: words.index("-o")]


def join_tests(path: Path, sources: list[Path]) -> None:
    """Write one source that has each of `sources` in a namespace, after all their headers."""
    # Further down, a test may quote the text of a model.
    heads = [source.read_text().partition("namespace")[0] for source in sources]
    lines = [line for head in heads for line in INCLUDE_LINE.findall(head)]
    lines = list(dict.fromkeys(lines))
    for source in sources:
        include = f'#include "{source}" // NOLINT(bugprone-suspicious-include)'
        lines += [f"namespace {source.stem} {{", include, "}"]
    path.write_text("\n".join(lines) + "\n")


def built_jobs(build: Path) -> list[Job]:
    entries = json.loads((build / "compile_commands.json").read_text())
    jobs = []
    programs: dict[str, list[dict[str, str]]] = defaultdict(list)
    for name, entry in {entry["file"]: entry for entry in entries}.items():
        source = Path(name)
        if name.endswith("_test.cpp"):
            programs[re.findall(r"(\w+)\.dir/", entry["command"])[-1]].append(entry)
        elif source.exists() and not REPEATED.search(name):
            is_stub = source.is_relative_to(build)
            covers = name + source.read_text() * is_stub
            cheap = is_stub or (name.startswith(f"{ROOT}/tests/") and name.endswith(".cpp"))
            jobs.append(Job(source, covers, flags_of(entry), [WITHOUT_ANALYSER] * cheap))
    for program, members in programs.items():
        sources = [Path(member["file"]) for member in members]
        joined = build / f"{program}_joined.cpp"
        join_tests(joined, sources)
        flags = [*flags_of(members[0]), f"-iquote{sources[0].parent}"]
        jobs.insert(0, Job(joined, " ".join(map(str, sources)), flags, [WITHOUT_ANALYSER]))
    return jobs


def other_jobs(built: list[Job]) -> list[Job]:
    """Return jobs for the C files that this build leaves out, such as the package tests'."""
    covered = " ".join(job.covers for job in built)
    listing = subprocess.check_output(["git", "ls-files", "*.c"], cwd=ROOT, text=True)
    flags = ["-D_GNU_SOURCE", f"-I{ROOT}/include", f"-I{ROOT}/src", f"-I{ROOT}"]
    flags += ["-isystem", os.environ.get("CUDA_HOME", "/usr/local/cuda") + "/include"]
    sources = [ROOT / name for name in listing.splitlines() if name not in covered]
    return [Job(source, str(source), flags, []) for source in sources]


def run(job: Job) -> bool:
    words = ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", *job.options]
    outcome = subprocess.run(
        [*words, str(job.source), "--", *job.flags], capture_output=True, text=True, check=False
    )
    if absent := re.search(r"'(cuda_runtime\w*\.h|mpi\.h)' file not found", outcome.stdout):
        print(f"left out {job.source}: there is no {absent[1]} here", flush=True)
        return True
    if outcome.returncode != 0:
        print(outcome.stdout or outcome.stderr, flush=True)
    return outcome.returncode == 0


def main() -> None:
    build, parts = Path(sys.argv[1]).resolve(), sys.argv[2:] or [""]
    jobs = built_jobs(build)
    jobs = [job for job in jobs + other_jobs(jobs) if any(part in job.covers for part in parts)]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failures = list(pool.map(run, jobs)).count(False)
    print(f"clang-tidy: {len(jobs)} runs, {failures} with findings")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
