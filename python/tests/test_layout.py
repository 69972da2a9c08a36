"""The structs and enums of the package against the headers that it was built with."""

import ctypes
import re
import subprocess
from pathlib import Path
from typing import Literal, get_args, get_origin

import motes
from motes import _callbacks, _clocks, _makeup, _reading, _series, _structs, errors, localizer

INCLUDE = Path(motes.__file__).parent / "include"
SIZED = {
    "options": motes.FilterOptions,
    "localizer_options": motes.LocalizerOptions,
    "diagnostics": motes.Diagnostics,
    "localization": motes.Localization,
    "batch": motes.Batch,
    "callbacks": _callbacks.Callbacks,
    "model_info": _makeup.ModelInfo,
    "grid": localizer.Grid,
    "scan": localizer.RawScan,
}
STRUCTS = {name: _structs.layout(description) for name, description in SIZED.items()} | {
    "mode": _structs.layout(motes.Mode, sized=False),
    "series": _structs.layout(_series.Series, sized=False),
    "makeup": _structs.layout(_makeup.Makeup, sized=False),
    "stored_setting": _structs.layout(_makeup.StoredSetting, sized=False),
    "warnings": _reading.Warnings,
}


def declarations():
    text = "".join(header.read_text() for header in (INCLUDE / "motes").glob("*.h"))
    return re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)


def enum_values(name):
    body = re.search(rf"typedef enum {name} {{(.*?)}}", declarations(), re.DOTALL)[1]
    return {int(number): word for word, number in re.findall(r"(\w+) =\s+(\d+)", body)}


def test_structs_have_the_layout_of_the_headers(source):
    lines = [f"#include <motes/{header}.h>" for header in ("io", "models")]
    lines += ['#include "makeup.c"', '#include "series.c"']
    for name, struct in STRUCTS.items():
        facts = [f"sizeof(motes_{name}) == {ctypes.sizeof(struct)}"]
        for field, c_type in struct._fields_:
            member, place = f"((motes_{name} *)0)->{field}", getattr(struct, field)
            facts += [
                f"offsetof(motes_{name}, {field}) == {place.offset}",
                f"sizeof {member} == {place.size}",
                f"_Generic({member}, double: 1, default: 0) == {int(c_type is ctypes.c_double)}",
            ]
        lines += [f'_Static_assert({fact}, "{fact}");' for fact in facts]
    folders = [f"-I{folder}" for folder in (INCLUDE, source / "src", source / "python")]
    compiler = ["cc", "-fsyntax-only", *folders, "-xc", "-"]
    outcome = subprocess.run(compiler, input="\n".join(lines), text=True, capture_output=True)
    assert outcome.returncode == 0, outcome.stderr


def test_words_have_the_numbers_of_the_enums():
    for name in ("options", "localizer_options", "diagnostics"):
        body = re.search(rf"typedef struct motes_{name} {{(.*?)}}", declarations(), re.DOTALL)[1]
        for field, annotation in _structs.fields_of(SIZED[name]).items():
            if get_origin(annotation) is Literal:
                values = enum_values(re.search(rf"(\w+)\s+{field};", body)[1])
                assert len(values) == len(get_args(annotation))
                for number, word in enumerate(get_args(annotation)):
                    assert values[number].endswith("_" + word.upper().replace("-", "_"))


def test_every_status_has_an_exception():
    statuses = enum_values("motes_status")
    assert set(statuses) == {0, *errors.BY_STATUS}
    for number, exception in errors.BY_STATUS.items():
        word = statuses[number].removeprefix("MOTES_ERR_").replace("IO", "FILE")
        assert word in exception.__name__.upper()


def test_parts_of_a_time_have_the_numbers_of_the_enum(source):
    header = (source / "src/formats/tables/time_name.h").read_text()
    assert [part.name for part in _clocks.Part] == [
        "NONE",
        *re.findall(r"MOTES_PART_(\w+)", header),
    ]
