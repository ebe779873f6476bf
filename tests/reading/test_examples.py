import pytest
from typer.testing import CliRunner

import handcalc as hc
from handcalc.cli.commands import app
from handcalc.reading import examples


@pytest.mark.parametrize("name", examples.titles())
def test_a_starter_runs_with_the_command_in_its_first_line(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = CliRunner().invoke(app, ["example", name]).stdout
    (tmp_path / f"{name}.toml").write_text(printed, encoding="utf-8")
    command = printed.splitlines()[0].removeprefix("# handcalc ").split()
    run = CliRunner().invoke(app, command)
    assert run.exit_code == 0, run.output
    assert examples.titles()[name] in run.stdout
    assert hc.read(f"{name}.toml") == hc.example(name)


def test_the_list_names_every_starter():
    listed = CliRunner().invoke(app, ["example"]).stdout
    assert [line.split()[0] for line in listed.splitlines()] == list(examples.titles())


def test_keywords_override_symbols():
    assert hc.example("Portal", L=6).members["BD"].length == 6


@pytest.mark.parametrize("name", ["portl", "../__init__"])
def test_an_unknown_starter_is_refused_with_those_that_exist(name):
    with pytest.raises(hc.InputError, match=r"unknown example.*portal"):
        hc.example(name)
