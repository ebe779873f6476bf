"""Status 1 means that a check failed, and nothing else."""

import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import handcalc as hc
from handcalc.cli import app, main
from tests.conftest import CASES

FRAME = str(CASES / "missed-mechanism.toml")  # its check fails


def failing(error):
    def fail(*arguments, **options):
        raise error

    return fail


def refused(folder, *names):
    (folder / "old.md").write_text("old")
    before = set(folder.iterdir())
    outputs = [f"--output={folder / name}" for name in ("old.md", *names)]
    ran = CliRunner().invoke(app, ["check", FRAME, *outputs])
    assert (ran.exit_code, ran.stdout, len(ran.stderr.splitlines())) == (2, "", 1)
    assert (set(folder.iterdir()), (folder / "old.md").read_text()) == (before, "old")
    return ran.stderr


@pytest.mark.parametrize("name", ["no/a.md", "folder.md", "a" * 300 + ".md", "b.md"])
def test_a_report_with_no_place_to_go(tmp_path, name):
    (tmp_path / "folder.md").mkdir()
    (tmp_path / "b-figures").touch()
    assert str(tmp_path) in refused(tmp_path, name)


@pytest.mark.parametrize(
    ("target", "error", "name", "message"),
    [
        ("handcalc.report.drawing.draw", ValueError("no ink"), "a.md", "cannot be drawn: no ink"),
        ("pathlib.Path.write_bytes", OSError(28, "No space"), "a.md", "written: No space"),
        ("subprocess.run", OSError("gone"), "a.html", "Pandoc cannot be run"),
        ("typst.compile", ValueError("no font"), "a.pdf", "a.pdf: cannot be made: no font"),
    ],
)
def test_a_report_that_cannot_be_made(tmp_path, monkeypatch, target, error, name, message):
    pytest.importorskip("typst")
    monkeypatch.setattr(target, failing(error))
    assert message in refused(tmp_path, name)
    with pytest.raises(hc.HandcalcError, match=message):
        hc.check(hc.read(FRAME)).save(tmp_path / name)


def test_the_pandoc_is_the_one_shipped(tmp_path, monkeypatch):
    pytest.importorskip("pypandoc")
    monkeypatch.setenv("PYPANDOC_PANDOC", str(tmp_path / "pandoc"))
    hc.portal().save(tmp_path / "a.html")
    assert "<math" in (tmp_path / "a.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyError("x"), 2, "internal error"),
        (EOFError(), 2, "EOFError"),
        (KeyboardInterrupt, 130, ""),
    ],
)
def test_an_unexpected_end(monkeypatch, capsys, error, status, message):
    monkeypatch.setattr(hc, "check", failing(error))
    monkeypatch.setattr(sys, "argv", ["handcalc", "check", FRAME])
    monkeypatch.setattr("handcalc.cli.gc.set_threshold", lambda count: None)
    monkeypatch.setattr("handcalc.cli.gc.freeze", lambda: None)
    with pytest.raises(SystemExit) as leaving:
        main()
    printed = capsys.readouterr().err
    assert leaving.value.code == status
    assert message in printed
    assert "Traceback" not in printed


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize(
    ("stdout", "arguments"),
    [
        ("full", ["check", FRAME, "-o", "a.md"]),
        ("pipe", ["check", FRAME, "--json"]),
        ("closed", ["check", FRAME]),
        *((stdout, [word]) for stdout in ("full", "pipe") for word in ("--help", "--version")),
    ],
)
def test_output_that_cannot_be_printed(tmp_path, stdout, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with open("/dev/full", "w") as full, open(writer, "w") as pipe:
        ran = subprocess.run(
            [sys.executable, "-m", "handcalc", *arguments],
            stdout=pipe if stdout == "pipe" else full,
            stderr=subprocess.PIPE,
            preexec_fn=(lambda: os.close(1)) if stdout == "closed" else None,
            cwd=tmp_path,
            text=True,
        )
    assert (ran.returncode, len(ran.stderr.splitlines())) == (2, 1), ran.stderr
    assert ran.stderr.startswith("handcalc: ")
    assert not list(tmp_path.iterdir())
