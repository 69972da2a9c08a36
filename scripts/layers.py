"""Check that dependencies point down the layers, and that no files form a circle.

    python3 scripts/layers.py [ROOT]

A C file depends on what it includes, and on the files that define the functions and objects that it
names. A source and the header of the same name count as one file. A Python module depends on what
it imports, wherever the import stands.
"""

import ast
import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Lowest first. A file belongs to the longest of these that its path begins with.
LAYERS = (
    ("include",),
    ("src/base",),
    ("src/models",),
    ("src/engine",),
    ("src/engine/cpu", "kernels"),
    ("src/engine/mpi",),
    ("src/filters",),
    ("src/inference",),
    ("src/localize",),
    ("src/localize/planar", "src/localize/spatial"),
    ("src/compile",),
    ("src/formats/text",),
    ("src/formats/tables",),
    ("src/formats/models", "src/formats/robot"),
    ("src/report",),
    ("bench",),
    ("src/command",),
)
HEIGHTS = {folder: height for height, folders in enumerate(LAYERS) for folder in folders}
SOURCES = (".c", ".cpp", ".cu")
HEADERS = (".h", ".cuh")
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)', re.MULTILINE)
COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"', re.DOTALL)
DEFINITION = re.compile(
    r"^(?!static|typedef|struct \w+ \{|\s|#)[^;(){}=\n]*?\b((?:motes|cli)_\w+)"
    r"(?:\([^;{}]*\)\s*\{|(?:\[\w*\])?\s*=)",
    re.MULTILINE,
)

Graph = dict[Path, set[Path]]


def c_graphs(root: Path) -> tuple[Graph, Graph]:
    """Return what each C file includes, and the files whose definitions it names."""
    texts = {
        path.relative_to(root): path.read_text()
        for folder in ("include", "src", "kernels", "bench")
        for path in sorted((root / folder).rglob("*"))
        if path.suffix in SOURCES + HEADERS
    }
    code = {path: COMMENT_OR_STRING.sub("", text) for path, text in texts.items()}
    homes: dict[str, set[Path]] = {}
    for path in (path for path in code if path.suffix in SOURCES):
        for name in DEFINITION.findall(code[path]):
            homes.setdefault(name, set()).add(path)

    def find(name: str, beside: Path) -> Path | None:
        places = (
            root / folder / name for folder in (beside.parent, "src", "include", "kernels", "")
        )
        paths = (place.resolve() for place in places if place.is_file())
        return next((path.relative_to(root) for path in paths if path.is_relative_to(root)), None)

    includes: Graph = {}
    uses: Graph = {}
    for path, text in texts.items():
        includes[path] = {found for name in INCLUDE.findall(text) if (found := find(name, path))}
        names = set(re.findall(r"\w+", code[path])) if path.suffix in SOURCES else set()
        # A name with several homes is one of a set of alternatives, of which a build takes one.
        elsewhere = (homes[name] for name in names & homes.keys() if path not in homes[name])
        uses[path] = set().union(*elsewhere)
    return includes, uses


def python_graph(root: Path) -> Graph:
    """Return the modules of the package that each of its modules imports."""

    def find(name: str) -> Path | None:
        stem = Path("python", *name.split("."))
        paths = (stem.with_suffix(".py"), stem / "__init__.py")
        return next((path for path in paths if (root / path).is_file()), None)

    def imported(path: Path) -> Iterator[Path | None]:
        for node in ast.walk(ast.parse((root / path).read_text())):
            if isinstance(node, ast.Import):
                yield from (find(alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                parents = path.parts[1 : -node.level] if node.level else ()
                module = ".".join(filter(None, (*parents, node.module)))
                yield from (find(f"{module}.{alias.name}") or find(module) for alias in node.names)

    paths = (path.relative_to(root) for path in sorted(root.glob("python/motes/**/*.py")))
    return {path: set(filter(None, imported(path))) for path in paths}


def layer_of(path: Path) -> str | None:
    return next((str(folder) for folder in path.parents if str(folder) in HEIGHTS), None)


def upward(graph: Graph, verb: str) -> Iterator[str]:
    for path, targets in graph.items():
        for target in sorted(targets):
            ours, theirs = layer_of(path), layer_of(target)
            if ours and theirs and ours != theirs and HEIGHTS[theirs] >= HEIGHTS[ours]:
                yield f"{path} {verb} {target}, but {theirs} is not below {ours}"


def circles(*graphs: Graph) -> Iterator[str]:
    merged: Graph = {}
    for graph in graphs:
        for path, targets in graph.items():
            unit = path.with_suffix("")
            merged.setdefault(unit, set()).update({t.with_suffix("") for t in targets} - {unit})
    while True:
        try:
            graphlib.TopologicalSorter({u: sorted(merged[u]) for u in sorted(merged)}).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            yield "a circle: " + " -> ".join(map(str, circle))
            merged[circle[0]].remove(circle[1])


def faults(root: Path) -> Iterator[str]:
    includes, uses = c_graphs(root)
    yield from (f"{path} is in no layer" for path in includes if not layer_of(path))
    yield from upward(includes, "includes")
    yield from upward(uses, "uses")
    yield from circles(includes, uses, python_graph(root))


if __name__ == "__main__":
    given = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1]
    sys.exit("\n".join(faults(given.resolve())) or None)
