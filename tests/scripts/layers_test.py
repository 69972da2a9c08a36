"""scripts/layers.py on small trees that break its rules."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/layers.py"


def complaints(files):
    with tempfile.TemporaryDirectory() as root:
        for name, text in files.items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(text)
        done = subprocess.run([sys.executable, SCRIPT, root], capture_output=True, text=True)
    assert (done.returncode != 0) == bool(done.stderr)
    return done.stderr


class Layers(unittest.TestCase):
    def test_an_include_may_point_down(self):
        files = {"src/base/a.h": "", "src/filters/b.c": '#include "base/a.h"'}
        self.assertEqual(complaints(files), "")

    def test_an_include_may_not_point_up_however_it_is_spelt(self):
        for name in ('"filters/b.h"', "<filters/b.h>", '"../filters/b.h"'):
            files = {"src/base/a.c": f"# include {name}", "src/filters/b.h": ""}
            self.assertIn("src/base/a.c includes src/filters/b.h", complaints(files))

    def test_the_harness_may_not_call_the_command(self):
        files = {
            "bench/a.c": "void motes_a(void) { cli_note(); }",
            "src/command/b.c": "void cli_note(void) {}",
        }
        self.assertIn("bench/a.c uses src/command/b.c", complaints(files))

    def test_a_new_folder_needs_a_layer(self):
        self.assertIn("src/new/a.c is in no layer", complaints({"src/new/a.c": ""}))

    def test_c_files_may_not_form_a_circle(self):
        files = {
            "src/base/a.h": "",
            "src/base/a.c": "void motes_a(void) { motes_b(); }",
            "src/base/b.c": '#include "base/a.h"\nvoid motes_b(void) {}',
        }
        self.assertIn("a circle", complaints(files))

    def test_python_modules_may_not_form_a_circle(self):
        files = {
            "python/motes/a.py": "from motes import b",
            "python/motes/b.py": "def late():\n    from .a import name",
        }
        self.assertIn("a circle", complaints(files))


if __name__ == "__main__":
    unittest.main()
