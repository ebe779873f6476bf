"""derivations/ is what today's code writes. To mend it: python derivations/build.py"""

from types import SimpleNamespace

import pytest

from derivations import build, classics
from handcalc.report import drawing


@pytest.mark.parametrize("name", build.examples())
def test_the_derivation_is_not_stale(name, tmp_path, monkeypatch):
    # Drawing is slow, and its bytes change with Matplotlib's version.
    blank = SimpleNamespace(width=1, files={"svg": b""})
    monkeypatch.setattr(drawing, "draw", lambda *arguments: blank)
    build.build(name, tmp_path)

    def made(folder):
        figures = sorted(figure.name for figure in folder.glob(f"{name}-figures/*"))
        return (folder / f"{name}.md").read_text(encoding="utf-8"), figures

    assert made(tmp_path) == made(build.HERE)


def test_the_index_lists_them_all_and_nothing_is_left_over():
    assert (build.HERE / "README.md").read_text(encoding="utf-8") == build.index()
    assert {file.stem for file in build.HERE.glob("*.md")} == {"README", *build.examples()}


def test_the_classic_results_are_not_stale():
    """To mend them: python derivations/classics.py"""
    assert classics.PAGE.read_text(encoding="utf-8") == classics.page()
