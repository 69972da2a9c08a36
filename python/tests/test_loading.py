"""Which libraries the package loads."""

import os
import shutil
import subprocess
import sys

import pytest

import motes

STEP = """
import motes
tracker = motes.Filter(motes.Model.builtin("growth"), backend="cpu", particle_count=100)
tracker.step(observation=[1.0])
print(motes.__version__)
print(open("/proc/self/maps").read())
"""


def run_python(script, **variables):
    words = [sys.executable, "-c", script]
    outcome = subprocess.run(words, env=os.environ | variables, capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


@pytest.mark.parametrize("variable", ["LD_LIBRARY_PATH", "LD_PRELOAD"])
def test_another_build_is_not_used(tmp_path, variable):
    source, other = tmp_path / "other.c", tmp_path / "libmotes.so"
    source.write_text(
        'const char *motes_version(void) { return "other"; }\n'
        "int motes_filter_create(void) { return 1; }\n"
        "int motes_fail(void) { return 1; }\n"
    )
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", other], check=True)
    for name in ("libmotes.so.1", "libmotes_io.so", "libmotes_io.so.1", "libmotes_python.so"):
        shutil.copy(other, tmp_path / name)
    setting = other if variable == "LD_PRELOAD" else tmp_path
    assert run_python(STEP, **{variable: str(setting)}).startswith(motes.__version__ + "\n")


def test_a_run_on_the_cpu_loads_no_cuda():
    assert "libcudart" not in run_python(STEP, LD_PRELOAD="")


@pytest.mark.skipif(not shutil.which("nvcc"), reason="there is no nvcc")
@pytest.mark.skipif(os.environ.get("MOTES_CUDA", "ON") != "ON", reason="built without CUDA")
def test_the_package_has_kernels_where_nvcc_is():
    assert "libcudart" in run_python(STEP.replace('"cpu"', '"auto"'), LD_PRELOAD="")
