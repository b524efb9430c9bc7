"""Imports point one way, in the crate and in the package."""

import ast
import graphlib
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
LAYERS = ["base", "pipeline", "questions", "api", "python"]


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
    graphlib.TopologicalSorter(imports).prepare()
    upwards = [
        (module, used)
        for module in imports
        for used in imports[module]
        if not used or LAYERS.index(used[0]) > LAYERS.index(module[0])
    ]
    assert upwards == []


def test_the_package():
    files = {file.relative_to(ROOT / "python").with_suffix("").parts: file for file in (ROOT / "python").rglob("*.py*")}
    files = {parts: file for parts, file in files.items() if file.suffix != ".pyc"}
    modules = {parts[:-1] if parts[-1] == "__init__" else parts: (parts[:-1], file) for parts, file in files.items()}
    imports = {module: set() for module in modules}
    for module, (package, file) in modules.items():
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                origin = (*package[: len(package) + 1 - node.level], *(node.module.split(".") if node.module else ()))
                imports[module] |= {longest_known((*origin, alias.name), modules) for alias in node.names}
    assert ("tauseq", "_core") in imports["tauseq", "_pair"]
    graphlib.TopologicalSorter(imports).prepare()
