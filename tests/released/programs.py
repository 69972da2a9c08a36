"""Running programs, and where the things under test are."""

import os
import subprocess
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("MOTES_SHARED_DIR", CHECKOUT.parent / "shared"))
BUILD = Path(os.environ.get("MOTES_BUILD", CHECKOUT / "build/ci/gcc")).resolve()
EMULATOR = [path] if (path := os.environ.get("MOTES_EMULATOR")) else []


def attempt(*words, env=None, **settings):
    """`env` adds to the environment."""
    env = os.environ | {name: str(value) for name, value in (env or {}).items()}
    words = list(map(str, words))
    return subprocess.run(words, env=env, capture_output=True, text=True, check=False, **settings)


def run(*words, **settings):
    """Returns the standard output of a program that must succeed."""
    outcome = attempt(*words, **settings)
    assert outcome.returncode == 0, f"{outcome.args}\n{outcome.stdout}\n{outcome.stderr}"
    return outcome.stdout


def build_setting(name):
    lines = (BUILD / "CMakeCache.txt").read_text().splitlines()
    return next((line.partition("=")[2] for line in lines if line.startswith(f"{name}:")), "")


def build_project(source, folder, *settings):
    architectures = f"-DCMAKE_CUDA_ARCHITECTURES={build_setting('CMAKE_CUDA_ARCHITECTURES')}"
    run("cmake", "-S", source, "-B", folder, "-DCMAKE_BUILD_TYPE=Release", architectures, *settings)
    run("cmake", "--build", folder, "--parallel", os.cpu_count())


def require_device():
    if "cuda" not in run(*EMULATOR, BUILD / "bin/motes", "info").partition("back end")[2][:20]:
        pytest.skip("no CUDA device; MOTES_EMULATOR may name a program that provides one")
