import os
import subprocess
import sys
from pathlib import Path

import pytest

import handcalc as hc
from handcalc.derivation.steps import Derivation, Text
from handcalc.report import files
from handcalc.report.formats import latex

REPORT = Derivation("Shed", "", [Text("New words.")])


def contents(folder):
    paths = sorted(folder.rglob("*"))
    return {str(p.relative_to(folder)): p.is_file() and p.read_bytes() for p in paths}


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("a.txt", "must end in one of .md"),
        ("no/a.md", "there is no folder"),
        ("b.md", "is a folder"),
    ],
)
def test_a_bad_path_is_refused_before_anything_is_written(tmp_path, name, cause):
    (tmp_path / "b.md").mkdir()
    with pytest.raises(hc.InputError, match=cause):
        files.save(REPORT, [tmp_path / "good.md", tmp_path / name])
    assert contents(tmp_path) == {"b.md": False}


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(hc.MissingExtraError, match=r"a\.pdf.*pip install"):
        files.check_paths(["a.pdf"])


def test_only_latex_can_be_a_fragment(tmp_path):
    with pytest.raises(hc.InputError, match="fragment"):
        files.save(REPORT, [tmp_path / "a.md"], fragment=True)


def test_a_format_that_fails_leaves_the_others_unchanged(tmp_path, monkeypatch):
    def fail(*_):
        raise hc.HandcalcError("no good")

    monkeypatch.setattr(latex, "latex", fail)
    (tmp_path / "a.md").write_text("old")
    with pytest.raises(hc.HandcalcError, match=r"a\.tex: no good"):
        files.save(REPORT, [tmp_path / "a.md", tmp_path / "a.tex"])
    assert contents(tmp_path) == {"a.md": b"old"}


@pytest.mark.parametrize("step", ["write_bytes", "replace"])
@pytest.mark.parametrize("failing", range(3))
@pytest.mark.parametrize("error", [OSError(28, "No space left"), KeyboardInterrupt()])
def test_a_failure_at_any_point_undoes_everything(tmp_path, monkeypatch, step, failing, error):
    (tmp_path / "a.md").write_text("old")
    (tmp_path / "c.tex").write_text("older")
    before, real, calls = contents(tmp_path), getattr(Path, step), iter(range(99))

    def sometimes(*arguments):
        if next(calls) == failing:
            raise error
        return real(*arguments)

    monkeypatch.setattr(Path, step, sometimes)
    with pytest.raises(hc.HandcalcError if isinstance(error, OSError) else KeyboardInterrupt):
        files.write_together({tmp_path / name: b"new" for name in ("a.md", "b/1.svg", "c.tex")})
    assert contents(tmp_path) == before


def test_a_file_in_the_way_of_the_figures_is_left_alone(case, tmp_path):
    (tmp_path / "a-figures").write_text("mine")
    with pytest.raises(hc.HandcalcError, match="cannot be written"):
        hc.design(case("portal-vertical")).save(tmp_path / "a.md")
    assert contents(tmp_path) == {"a-figures": b"mine"}


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_link_stays_a_link_and_a_mode_is_kept(tmp_path):
    real, link = tmp_path / "real.md", tmp_path / "link.MD"
    real.touch(0o640)
    link.symlink_to(real)
    files.save(REPORT, [link, real])
    assert link.is_symlink()
    assert "New words." in real.read_text()
    assert real.stat().st_mode & 0o777 == 0o640


def test_another_run_gives_the_same_bytes(case, tmp_path):
    here, there = tmp_path / "here", tmp_path / "there"
    here.mkdir()
    there.mkdir()
    hc.design(case("gable")).save(here / "a.md", here / "a.tex")
    source = Path(__file__).parents[1] / "cases" / "gable.toml"
    command = [sys.executable, "-m", "handcalc", "design", source, "-o", "a.md", "-o", "a.tex"]
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    subprocess.run(command, cwd=there, env=environment, check=True, capture_output=True)
    assert "a-figures/3.svg" in {name.replace(os.sep, "/") for name in contents(here)}
    assert contents(here) == contents(there)
