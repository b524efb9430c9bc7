"""Imports point one way, in the crate and in the package."""

import ast
import graphlib
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent

# From the bottom up. Folders that share a layer do not import from each other.
CRATE = ["base", "pipeline tiles", "questions", "api", "python"]
PACKAGE = [
    "_core",
    "_base",
    "_input",
    "_calls",
    "_sequences _consensus",
    "_texts ranks plot dask",
    "",
    "_cli",
    "__main__",
]


def wrong_way(imports, layers):
    """The imports that do not go down, or stay within their folder. The root of the package is the layer ""."""
    heights = {folder: height for height, layer in enumerate(layers) for folder in layer.split() or [""]}
    pairs = {("".join(module[:1]), "".join(used[:1])) for module in imports for used in imports[module]}
    graphlib.TopologicalSorter(imports).prepare()
    return [(user, used) for user, used in pairs if user != used and heights[used] >= heights[user]]


def longest_known(path, modules):
    return next((path[:end] for end in range(len(path), 0, -1) if path[:end] in modules), ())


def rust_imports():
    """For each module of the crate, those that it uses."""
    files = {}
    for file in (ROOT / "src").glob("*/**/*.rs"):
        parts = file.relative_to(ROOT / "src").with_suffix("").parts
        files[parts[:-1] if parts[-1] == "mod" else parts] = file.read_text("utf-8").partition("#[cfg(test)]")[0]
    imports = {module: set() for module in files}
    for module, text in files.items():
        for indent, start, rest in re.findall(r"^( *)(?:pub\S* )?use (crate|super|self)::([^;]+);", text, re.MULTILINE):
            # An indented `super` is in an inline module, and means the file itself.
            origin = {"crate": (), "super": module if indent else module[:-1], "self": module}[start]
            stem, _, names = rest.partition("{")
            for name in names.strip("}").split(","):
                imports[module].add(longest_known((*origin, *f"{stem}{name.strip()}".split("::")), files))
    return {module: used - {module} for module, used in imports.items()}


def test_the_crate():
    imports = rust_imports()
    assert ("base", "job") in imports["pipeline", "count"]
    assert wrong_way(imports, CRATE) == []


def test_the_package():
    root = ROOT / "python" / "tauseq"
    files = {file.relative_to(root).with_suffix("").parts: file for file in (*root.rglob("*.py"), root / "_core.pyi")}
    modules = {parts[:-1] if parts[-1] == "__init__" else parts: (parts[:-1], file) for parts, file in files.items()}
    imports = {module: set() for module in modules}
    for module, (package, file) in modules.items():
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                origin = (*package[: len(package) + 1 - node.level], *(node.module.split(".") if node.module else ()))
                imports[module] |= {longest_known((*origin, alias.name), modules) for alias in node.names}
    assert ("_core",) in imports["_sequences", "pair"]
    assert wrong_way(imports, PACKAGE) == []


def test_the_architecture_page_places_every_python_module():
    page, root = (ROOT / "docs" / "architecture.md").read_text("utf-8"), ROOT / "python" / "tauseq"
    rows = {folder: set(re.findall(r"`(\w+)`", rest)) for folder, rest in re.findall(r"^\| `(\w+)/` (.*)", page, re.M)}
    for folder in (path.parent for path in root.glob("*/__init__.py")):
        assert rows[folder.name] == {file.stem for file in folder.glob("*.py")} - {"__init__"}
