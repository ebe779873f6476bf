import inspect
import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import handcalc as hc
from handcalc.cli import app, commands
from handcalc.cli.running import CommonOptions
from tests.conftest import CASES

EXAMPLE_A = "portal --span 4 --height 3 --vertical 168 --horizontal 84"


@pytest.fixture(autouse=True)
def among_the_cases(monkeypatch):
    monkeypatch.chdir(CASES)


def run(line, *more, stdin=None):
    return CliRunner().invoke(app, [*line.split(), *map(str, more)], input=stdin)


def test_example_a_ends_in_its_design_beside_the_lps():
    ran = run(EXAMPLE_A)
    ours, lp = [line.split()[-4:] for line in ran.stdout.splitlines() if line.endswith(" 980")][-2:]
    assert (ran.exit_code, ours, lp) == (0, *[["98", "98", "98", "980"]] * 2)


@pytest.mark.parametrize(
    ("line", "status", "keys"),
    [
        (EXAMPLE_A, 0, "weight Mp optimum optimal excess moments conditions"),
        ("design portal-combined.toml", 0, "weight Mp optimum optimal excess regions complete"),
        ("design sections-portal.toml", 0, "weight sections"),
        ("collapse mansard.toml", 0, "load_factor governing lower_bound upper_bound proof hinges"),
        ("check missed-mechanism.toml", 1, "safe claims load_factor weight optimum members"),
        ("check-formula portal-formula-claim.toml --samples 40", 1, "holds counterexample"),
        ("elastic setback.toml", 0, "members"),
        ("history mansard.toml", 0, "load_factor hinges"),
        ("shakedown shakedown-portal.toml", 0, "load_factor"),
    ],
)
def test_every_command_gives_json_and_a_report(line, status, keys, tmp_path):
    ran = run(line, "--json", "-o", tmp_path / "report.md")
    assert ran.exit_code == status
    assert json.loads(ran.stdout).keys() >= set(keys.split())
    assert "first order" in (tmp_path / "report.md").read_text(encoding="utf-8")


def test_set_overrides_a_symbol_of_a_file_on_standard_input():
    ran = run(
        "design - --json --set V=336 --set P=168",
        stdin=(CASES / "portal-combined.toml").read_text(),
    )
    assert json.loads(ran.stdout)["weight"] == 1960


def test_set_gives_the_portal_its_values():
    assert json.loads(run(f"{EXAMPLE_A} --json --set V=210 --set P=0").stdout)["weight"] == 1008


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("portal --span 0", "span"),
        ("portal --height nan", "height"),
        ("portal --vertical -5", "vertical"),
        ("portal --horizontal much", "horizontal"),
        ("portal --set X=1", "--set"),
        ("design nowhere.toml", "nowhere.toml"),
        ("design gable.toml --set L", "NAME=VALUE"),
        ("design gable.toml --method best", "gable.toml: method"),
        ("design gable.toml --method horne --all-regions", "all_regions"),
        ("collapse gable.toml", "gable.toml: groups.frame: Mp is missing"),
        ("design gable.toml -o report.txt", "report.txt"),
    ],
)
def test_a_bad_request_names_its_cause_and_changes_no_file(line, cause, tmp_path):
    (old := tmp_path / "old.md").write_text("signed")
    ran = run(line, "-o", old)
    assert (ran.exit_code, ran.stdout, old.read_text()) == (2, "", "signed")
    assert cause in ran.stderr


def test_version():
    assert run("--version").stdout == f"handcalc {hc.__version__}\n"


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [("--help", "sympy numpy"), (EXAMPLE_A, "scipy matplotlib z3 hypothesis")],
)
def test_a_command_loads_only_what_it_needs(line, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "handcalc", *line.split()]
    ran = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    loaded = {line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()}
    assert "typer" in loaded
    assert loaded.isdisjoint(unwanted.split())


@pytest.mark.parametrize(
    "name", ["design", "collapse", "check", "check_formula", "elastic", "history", "shakedown"]
)
def test_a_command_has_the_options_and_defaults_of_its_function(name):
    flags = inspect.signature(getattr(commands, name)).parameters
    keywords = inspect.signature(getattr(hc, name)).parameters
    own = flags.keys() - {"file", *inspect.signature(CommonOptions).parameters}
    assert {key: flags[key].default for key in own} == {
        key: keywords[key].default for key in keywords.keys() - {"frame", "progress"}
    }
    assert ("progress" in keywords) == ("time_limit" in keywords)
