"""Write the C structs of options, and their Python and Fortran mirrors, from the lists of options.

    python3 scripts/mirrors.py [--check]

Each target has a stretch between two comments that name this script, and only that is rewritten.
With --check nothing is, and the script fails if a stretch is out of date, or if the manual does not
mention an option.
"""

import re
import sys
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WIDTH = 100
LENGTHS = {"MOTES_GRID_AXES": "3"}
RANGES = {
    "FROM_TO": "From {} to {}.",
    "ABOVE_TO": "Above {}, and at most {}.",
    "AT_LEAST": "At least {}.",
    "ABOVE": "Above {}.",
}
STRING = r'"[^"]*"'


@dataclass(frozen=True)
class Types:
    c: str
    fortran: str
    python: str
    ctypes: str = ""


TYPES = {
    "NUMBER": Types("double", "real(c_double)", "float", "c_double"),
    "COUNT": Types("uint64_t", "integer(c_int64_t)", "int", "c_uint64"),
    "COUNT32": Types("uint32_t", "integer(c_int32_t)", "Count32"),
    "SWITCH": Types("uint32_t", "integer(c_int32_t)", "bool"),
}
# The choices that other parts of the package name.
ALIASES = {"filter": "FilterKind", "backend": "Backend", "cpu_level": "CpuLevel"}


@dataclass(frozen=True)
class Option:
    name: str
    types: Types
    length: str  # Empty unless it is an array.
    words: list[str]
    group: str
    help: str


def parse_entry(macro: str, arguments: str, rest: str, source: str) -> Option:
    name, kind, *more = (word.strip() for word in arguments.split(","))
    words = more if macro == "CHOICE" else []
    if macro == "CHOICE":
        types = Types(kind, "integer(c_int)", ALIASES.get(name, f"Literal[{', '.join(words)}]"))
    elif macro == "POINTER":
        types = Types(f"{kind} *", "type(c_ptr)", "Address")
    else:
        types = TYPES[kind]

    def member(key: str, pattern: str) -> str:
        return "".join(re.findall(rf"\.{key} = {pattern}", rest))

    group = re.findall(rf'\b{member("group", "([A-Z_]+)")}\[\] = "(.*)";', source)
    sentences = "".join(re.findall(r'"([^"]*)"', member("help", rf"((?:{STRING}\s*)+)")))
    if len(group) != 1 or not sentences:
        sys.exit(f"The option {name} needs a .group and a .help")
    default = member("initial", r"\{(.*?)\}")
    ranges = re.findall(r"\.range = MOTES_(\w+)\(([\d.e, ]+)\)", rest)
    limits = [RANGES[form].format(*ends.split(", ")) for form, ends in ranges]
    text = " ".join(
        [sentences, *limits, *([f"Default\N{NO-BREAK SPACE}{default}."] * bool(default))]
    )
    return Option(name, types, more[0] if macro == "ARRAY" else "", words, group[0], text)


def read_list(path: str) -> list[Option]:
    source = (ROOT / path).read_text()
    entry = r"^    \{MOTES_(FIELD|ARRAY|CHOICE|POINTER)\((.*?)\)(.*?)(?=^    \{MOTES_|^\};)"
    entries = re.findall(entry, source, re.S | re.M)
    return [parse_entry(macro, arguments, rest, source) for macro, arguments, rest in entries]


def c_fields(options: list[Option]) -> Iterator[str]:
    for before, option in zip([None, *options], options, strict=False):
        if not before or before.group != option.group:
            yield from ("", f"/* {option.group}. */")
        space = "" if option.types.c.endswith("*") else " "
        subscript = f"[{option.length}]" if option.length else ""
        whole = f"/** {option.help}\N{NO-BREAK SPACE}*/"
        for line in textwrap.wrap(whole, WIDTH - 4, subsequent_indent=" *  "):
            yield line.replace("\N{NO-BREAK SPACE}", " ")
        yield f"{option.types.c}{space}{option.name}{subscript};"


def fortran_fields(options: list[Option]) -> Iterator[str]:
    for option in options:
        shape = f"({option.length})" if option.length else ""
        zero = "c_null_ptr" if option.types.fortran == "type(c_ptr)" else "0"
        yield f"{option.types.fortran} :: {option.name}{shape} = {zero}"


def python_fields(options: list[Option]) -> Iterator[str]:
    for option in options:
        length = LENGTHS.get(option.length, option.length)
        array = f"Annotated[ArrayLike, {option.types.ctypes} * {length}]"
        yield f"{option.name}: {array if length else option.types.python}"


def python_aliases(options: list[Option]) -> Iterator[str]:
    for option in (option for option in options if option.name in ALIASES):
        line = f"{ALIASES[option.name]} = Literal[{', '.join(option.words)}]"
        if len(line) <= WIDTH:
            yield line
        else:
            yield f"{ALIASES[option.name]} = Literal["
            yield from (f"    {word}," for word in option.words)
            yield "]"


FILTER = "src/filters/option_list.c"
LOCALIZER = "src/localize/planar/option_list.c"
MANUALS = {FILTER: "docs/filters.md", LOCALIZER: "docs/localization.md"}
Writer = Callable[[list[Option]], Iterator[str]]
# For each target, its stretches in order.
TARGETS: dict[str, list[tuple[Writer, str]]] = {
    "include/motes/motes.h": [(c_fields, FILTER)],
    "include/motes/localize.h": [(c_fields, LOCALIZER)],
    "include/motes/fortran/types.inc": [(fortran_fields, FILTER)],
    "python/motes/options.py": [
        (python_aliases, FILTER),
        (python_fields, FILTER),
        (python_fields, LOCALIZER),
    ],
}
STRETCH = re.compile(
    r"^(( *)\S+ Written by scripts/mirrors\.py[^\n]*\n).*?(^ *\S+ End of what scripts/mirrors\.py)",
    re.S | re.M,
)


def rewritten(text: str, stretches: list[tuple[Writer, str]]) -> str:
    remaining = iter(stretches)

    def fill(match: re.Match[str]) -> str:
        writer, source = next(remaining)
        lines = "".join(f"{line}\n" for line in writer(read_list(source)))
        return match[1] + textwrap.indent(lines, match[2]) + match[3]

    result, count = STRETCH.subn(fill, text)
    if count != len(stretches):
        sys.exit(f"A target has {count} of its {len(stretches)} marked stretches")
    return result


def faults() -> Iterator[str]:
    for target, stretches in TARGETS.items():
        text = (ROOT / target).read_text()
        if text != rewritten(text, stretches):
            yield f"{target} is out of date: run scripts/mirrors.py"
    for source, manual in MANUALS.items():
        words = set(re.findall(r"`(\w+)", (ROOT / manual).read_text()))
        absent = (option.name for option in read_list(source) if option.name not in words)
        yield from (f"{manual} does not mention `{name}`" for name in absent)


if __name__ == "__main__":
    if sys.argv[1:] == ["--check"]:
        sys.exit("\n".join(faults()) or None)
    for target, stretches in TARGETS.items():
        text = (ROOT / target).read_text()
        if (fresh := rewritten(text, stretches)) != text:
            (ROOT / target).write_text(fresh)
