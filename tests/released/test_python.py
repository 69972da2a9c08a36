"""A release's own Python tests, with today's package."""

import sys
from xml.etree import ElementTree

import pytest
from programs import SHARED, run


def test_the_releases_tests_pass(release, source, tmp_path):
    report = tmp_path / "report.xml"
    exclusions = [
        f"--{'deselect' if '::' in name else 'ignore'}=python/tests/{name}"
        for name in release.excluded_tests
    ]
    words = [sys.executable, "-m", "pytest", "--quiet", f"--junitxml={report}", *exclusions]
    run(*words, f"--basetemp={tmp_path / 'work'}", cwd=source, env={"MOTES_SHARED_DIR": SHARED})
    if reasons := {each.attrib["message"] for each in ElementTree.parse(report).iter("skipped")}:
        pytest.skip(f"the others pass, but some were skipped: {', '.join(reasons)}")
