"""Imports point one way, in the crate and in the package.

A module is a tuple of names, such as `("pipeline", "count")`. The first name is its folder, which decides its layer.
"""

import ast
import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGE_ROOT = ROOT / "python" / "tauseq"
TOP_OF_PACKAGE = "__init__"

# The layers are listed from the bottom up. Folders that share a layer do not import from each other.
CRATE = [["base"], ["pipeline", "tiles"], ["questions"], ["api"], ["python"]]
PACKAGE = [
    ["_core"],
    ["_base"],
    ["_input"],
    ["_calls"],
    ["_sequences", "_consensus"],
    ["_texts", "ranks", "plot", "dask"],
    [TOP_OF_PACKAGE],
    ["_cli"],
    ["__main__"],
]

# The crate is formatted, so an inline module of tests ends at the first brace that starts a line.
INLINE_TESTS = re.compile(r"^#\[cfg\(test\)\]\nmod \w+ \{$.*?^\}$", re.MULTILINE | re.DOTALL)
USE = re.compile(r"^(?P<indent> *)(?:pub\S* )?use (?P<start>crate|super|self)::(?P<rest>[^;]+);", re.MULTILINE)


def wrong_way(imports, layers):
    """Returns the pairs of folders in which the first imports from the second, although that is not below it."""
    heights = {folder: height for height, layer in enumerate(layers) for folder in layer}
    found = set()
    for module, used_modules in imports.items():
        for used in used_modules:
            user_folder = module[0] if module else TOP_OF_PACKAGE
            used_folder = used[0] if used else TOP_OF_PACKAGE
            if user_folder != used_folder and heights[used_folder] >= heights[user_folder]:
                found.add((user_folder, used_folder))
    return sorted(found)


def check_no_cycle(imports):
    graphlib.TopologicalSorter(imports).prepare()


def module_of(path, modules):
    """Returns the longest start of `path` that is a module, since the rest of the path names an item within it."""
    while path and path not in modules:
        path = path[:-1]
    return path


def rust_sources():
    """Returns the text of each module of the crate. Files of tests may use any layer, so they are left out."""
    sources = {}
    for file in (ROOT / "src").glob("*/**/*.rs"):
        module = file.relative_to(ROOT / "src").with_suffix("").parts
        if module[-1] == "mod":
            module = module[:-1]
        if module[-1] != "tests":
            sources[module] = file.read_text("utf-8")
    return sources


def rust_imports(sources):
    """Returns the modules that each module uses outside its tests."""
    imports = {}
    for module, text in sources.items():
        used = set()
        for use in USE.finditer(INLINE_TESTS.sub("", text)):
            # An indented `super` is in an inline module, and means the file itself.
            parent = module if use["indent"] else module[:-1]
            origin = {"crate": (), "super": parent, "self": module}[use["start"]]
            stem, _, names = use["rest"].partition("{")
            for name in names.strip("}").split(","):
                path = (stem + name.strip()).split("::")
                used.add(module_of((*origin, *path), sources))
        imports[module] = used - {module}
    return imports


def python_imports():
    """Returns the modules that each module of the package imports, at its top or within a function."""
    files = {}
    for file in [*PACKAGE_ROOT.rglob("*.py"), PACKAGE_ROOT / "_core.pyi"]:
        module = file.relative_to(PACKAGE_ROOT).with_suffix("").parts
        if module[-1] == "__init__":
            module = module[:-1]
        files[module] = file
    imports = {module: set() for module in files}
    for module, file in files.items():
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level > 0:
                # Each leading dot goes up one folder from the file.
                origin = file.parents[node.level - 1].relative_to(PACKAGE_ROOT).parts
                if node.module:
                    origin += tuple(node.module.split("."))
                imports[module] |= {module_of((*origin, alias.name), files) for alias in node.names}
    return imports


def test_the_crate():
    imports = rust_imports(rust_sources())
    assert ("base", "job") in imports["pipeline", "count"]
    # These two files declare their tests before their imports.
    assert ("base", "job") in imports["pipeline", "matching", "drop"]
    assert ("base", "job") in imports["questions", "consensus"]
    assert wrong_way(imports, CRATE) == []
    check_no_cycle(imports)


def test_the_package():
    imports = python_imports()
    assert ("_core",) in imports["_sequences", "pair"]
    assert wrong_way(imports, PACKAGE) == []
    check_no_cycle(imports)


@pytest.mark.parametrize(
    ("text", "is_seen"),
    [
        ("use crate::api::Options;", True),
        ("#[cfg(test)]\nmod tests;\n\nuse crate::api::Options;", True),
        ("#[cfg(test)]\nmod tests {\n    fn test() {\n    }\n}\n\nuse crate::api::Options;", True),
        ("#[cfg(test)]\nmod tests {\n    use crate::api::Options;\n}", False),
    ],
)
def test_only_an_import_within_tests_is_overlooked(text, is_seen):
    imports = rust_imports({("base",): text, ("api",): ""})
    assert wrong_way(imports, CRATE) == ([("base", "api")] if is_seen else [])


def test_the_architecture_page_places_every_python_module():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    # A folder's rows after the first have an empty first cell.
    rows = dict(re.findall(r"^\| `(\w+)/` (.*(?:\n\| \| .*)*)", page, re.MULTILINE))
    for init_file in PACKAGE_ROOT.glob("*/__init__.py"):
        folder = init_file.parent
        listed = set(re.findall(r"`(\w+)`", rows[folder.name]))
        assert listed == {file.stem for file in folder.glob("*.py")} - {"__init__"}
