"""That programs written for a release keep working, and that the files it stored still open.

These tests need a finished build (MOTES_BUILD, by default build/ci/gcc) and the environment that
scripts/test-python leaves:

    build/python/venv/bin/pytest tests/released

Each release is taken from the history and built once, under build/released.
"""

import os
import sys
from pathlib import Path

import pytest
from programs import BUILD, CHECKOUT, attempt, build_project, run
from releases import RELEASES


@pytest.fixture(scope="session", autouse=True)
def environment(tmp_path_factory):
    """Compiled models go to a new cache, and the command finds this environment's bag reader."""
    usual_cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
    with pytest.MonkeyPatch.context() as patch:
        for name, folder in (("PTXRUN_CACHE", "ptxrun"), ("CCACHE_DIR", "ccache")):
            patch.setenv(name, os.environ.get(name, str(usual_cache / folder)))
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("MOTES_PYTHON", sys.executable)
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        yield


@pytest.fixture(scope="session", params=RELEASES, ids=lambda release: release.version)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def source(release):
    """The release's files."""
    folder = CHECKOUT / "build/released" / release.version / "source"
    if not folder.exists():
        if attempt("git", "cat-file", "-e", release.commit, cwd=CHECKOUT).returncode != 0:
            pytest.skip(f"the history lacks {release.commit}, which is {release.version}")
        archive = folder.with_name("source.tar")
        archive.parent.mkdir(parents=True, exist_ok=True)
        run("git", "archive", "--prefix=source/", "-o", archive, release.commit, cwd=CHECKOUT)
        run("tar", "-xf", archive, cwd=archive.parent)
    return folder


@pytest.fixture(scope="session")
def then(source):
    """The prefix of the release's installation."""
    build, prefix = source.with_name("build"), source.with_name("prefix")
    # Without optimisation it builds sooner, and gives the same bits.
    quick = ["-DCMAKE_C_FLAGS_RELEASE=-O0", "-DCMAKE_CUDA_FLAGS_RELEASE=-O0"]
    build_project(source, build, "-DMOTES_TESTS=OFF", "-DMOTES_MPI=OFF", *quick)
    run("cmake", "--install", build, "--prefix", prefix)
    return prefix


@pytest.fixture(scope="session")
def today(tmp_path_factory):
    """The prefix of an installation of the build under test."""
    prefix = tmp_path_factory.mktemp("today")
    run("cmake", "--install", BUILD, "--prefix", prefix)
    return prefix
