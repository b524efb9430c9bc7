"""Every example in the README, the manual and the docstrings runs. `cargo test` runs the examples in Rust."""

import doctest
import importlib
import inspect
import pkgutil
import pydoc
import re
import shlex
import shutil
from pathlib import Path

import matplotlib
import pytest

import tauseq
from polars_if_present import HAS_POLARS
from tauseq._cli import main

matplotlib.use("agg")

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = ["tauseq", *(module.name for module in pkgutil.walk_packages(tauseq.__path__, "tauseq."))]


def blocks(page, language):
    """Returns the fenced blocks of code on `page` whose language matches the pattern `language`."""
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


class Checker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        # On Windows, NumPy 1 names the type that is the default elsewhere.
        return super().check_output(want, re.sub(r",\s+dtype=int64", "", got), optionflags)


def check(text, name):
    """Runs the examples in `text`. There must be at least one, and all must pass."""
    test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    failed, attempted = doctest.DocTestRunner(Checker(), optionflags=doctest.ELLIPSIS).run(test)
    assert failed == 0
    assert attempted > 0


@pytest.fixture(autouse=True)
def among_the_example_files(tmp_path, monkeypatch):
    """Runs each test in a copy of the folder `examples`, since some examples write files."""
    folder = shutil.copytree(ROOT / "examples", tmp_path / "examples", copy_function=shutil.copyfile)
    monkeypatch.chdir(folder)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name)
@pytest.mark.slow
def test_python_examples(page):
    examples = "\n".join(blocks(page, "pycon"))
    if "import polars" in examples and not HAS_POLARS:
        pytest.skip("needs Polars")
    check(examples, page.name)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
def test_command_examples(page, capsys):
    for example in "".join(blocks(page, "console")).split("$ tauseq ")[1:]:
        arguments, _, printed = example.replace("\\\n", "").partition("\n")
        main(shlex.split(arguments))
        assert "".join(capsys.readouterr()) == printed


def docstrings():
    """Yields the docstrings of the package's modules, of what they define, and of the members of `Alignment`."""
    for module in map(importlib.import_module, MODULES):
        things = [module, *vars(module).values()]
        if hasattr(module, "Alignment"):
            things += vars(module.Alignment).values()
        for thing in things:
            # A module has only a `__name__`, where a function or a class has a `__module__`.
            own_name = getattr(thing, "__name__", "")
            origin = getattr(thing, "__module__", own_name)
            if str(origin).startswith("tauseq"):
                yield inspect.getdoc(thing) or ""


def test_docstring_examples():
    with_examples = {text for text in docstrings() if ">>>" in text}
    assert len(with_examples) >= 20
    for text in with_examples:
        check(text, text.partition("\n")[0])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_no_example_escapes(page):
    # Code such as `f[i](x)` only looks like a link.
    prose = re.sub(r"`[^`\n]+`", "", page.read_text("utf-8"))
    links = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert blocks(page, "python") == []


def test_code_fits_the_width_of_the_site():
    """A page has room for 90 characters, and a docstring in the reference for 86."""
    for page in PAGES:
        for block in blocks(page, "(?:pycon|console|sh|rust|text)"):
            assert [line for line in block.splitlines() if len(line) > 90] == []
    for text in docstrings():
        if ">>>" in text:
            first_example = text[text.index(">>>") :].partition("\n\n")[0]
            assert [line for line in first_example.splitlines() if len(line) > 86] == []


def test_only_the_contract_is_public():
    def public_names(module):
        return {name for name in vars(module) if not name.startswith("_")}

    assert public_names(tauseq) == {*tauseq.__all__, "dask", "plot"}
    for module in (tauseq.ranks, tauseq.plot, tauseq.dask):
        assert public_names(module) == set(module.__all__)


@pytest.mark.parametrize("module", [tauseq, tauseq.ranks, tauseq.plot, tauseq.dask], ids=lambda module: module.__name__)
def test_help_is_short_and_the_reference_is_complete(module):
    reference = (ROOT / "docs" / "reference.rst").read_text("utf-8").split()
    for name in set(module.__all__) - {"ranks"}:
        assert f"{module.__name__}.{name}".removeprefix("tauseq.") in reference
        function = getattr(module, name)
        if inspect.isfunction(function):
            title, _, signature = pydoc.render_doc(function, renderer=pydoc.plaintext).splitlines()[:3]
            assert len(signature) < 340
            private_names = re.findall(r"\b_\w+", title + signature)
            assert private_names == []
