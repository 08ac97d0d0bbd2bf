"""Runs the examples of the docstrings, and each `pycon` and `python` block of the README and of `docs/`."""

import doctest
import importlib
import inspect
import pkgutil
import re
import shutil
from pathlib import Path

import pytest

import monaco_ws1s as m

PROJECT = Path(__file__).parents[2]
PAGES = [page for page in [PROJECT / "README.md", *PROJECT.glob("docs/*.md")] if "```py" in page.read_text("utf-8")]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    shutil.copytree(PROJECT / "mona-examples", tmp_path / "mona-examples")
    monkeypatch.chdir(tmp_path)
    names: dict[str, object] = {}
    for language, text in re.findall(r"```(pycon|python)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if language == "python":
            exec(text, names)
            continue
        test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
        outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False)
        assert outcome.attempted and not outcome.failed
        names = test.globs


def test_docstrings() -> None:
    modules = [m, *(importlib.import_module(f"{m.__name__}.{it.name}") for it in pkgutil.iter_modules(m.__path__))]
    outcomes = [doctest.testmod(module) for module in modules]
    assert sum(it.attempted for it in outcomes) and not any(it.failed for it in outcomes)


def test_every_public_name_is_documented() -> None:
    page = (PROJECT / "docs/python.md").read_text("utf-8")
    for name in m.__all__:
        assert re.search(rf"[`.]{name}\b", page) and inspect.getdoc(getattr(m, name)), name
