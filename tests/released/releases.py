"""The releases whose programs and files must keep working.

To add one, append it to RELEASES, and run make_specimens.py with its command and a folder here
that has its version as its name.
"""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Release:
    version: str
    commit: str
    excluded_tests: dict[str, str]  # Its Python tests that need not pass, and why.
    corrected_examples: dict[str, str]  # Its examples that print other numbers today, and why.
    corrected_runs: dict[str, str]  # The same for its specimens.

    @property
    def specimens(self) -> Path:
        return Path(__file__).parent / self.version


RELEASES = [
    Release(
        "1.0.0",
        "14e5adb",
        excluded_tests={
            "test_layout.py": "compares private modules with the headers",
            "test_filter.py::test_mistakes_are_named[<lambda>-error9-pickled]": (
                "expects a fault: that a model cannot be copied"
            ),
            "test_package.py::test_a_new_environment_runs_the_demo_and_the_quick_start": (
                "installs the checkout that it is in, which is the release and not today's Motes"
            ),
        },
        corrected_examples={},
        corrected_runs={"remote": "its floats are too far from their origin, and go on in double"},
    ),
]
