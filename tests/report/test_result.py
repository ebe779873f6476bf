from pathlib import Path

import pytest

import handcalc as hc
from handcalc.report.formats.markdown import for_github
from handcalc.report.page.composing import compose

NOTEBOOK = Path(__file__).parents[2] / "docs" / "notebook.ipynb"


@pytest.fixture
def result(case):
    return hc.design(case("portal-combined"))


def test_repr_is_one_line_and_str_is_the_report(result):
    assert repr(result) == f"<{type(result).__name__} weight=980>"
    assert str(result) == result.text()


def test_the_title_block_is_for_one_save_only(result, tmp_path):
    result.save(tmp_path / "a.md", project="Depot", checker="CD", digits=6)
    text = (tmp_path / "a.md").read_text("utf-8")
    assert "| Depot | CD |" in text
    assert "−18.6667" in text
    assert "Depot" not in result.text()


def test_the_number_that_answers_is_bold(case):
    result = hc.collapse(case("missed-mechanism"))
    assert "**The collapse load factor is 108**." in for_github(compose(result.derivation), "a")


def test_markdown_keeps_the_dot_of_a_unit_out_of_text_where_katex_stops_at_it(case):
    text = for_github(compose(hc.collapse(case("missed-mechanism")).derivation), "a")
    assert r"\text{ kN}{\cdot}\text{m}" in text


def test_a_load_is_said_to_be_on_plan_only_where_that_matters(case):
    level = hc.build({"portal": {"span": 6, "height": 4, "w": 10}})
    assert "kN/m on plan" in hc.design(case("gable")).text(full=True)
    assert "on plan" not in hc.design(level).text(full=True)


def test_save_needs_a_file(result):
    with pytest.raises(hc.InputError, match="at least one file"):
        result.save()


def test_a_design_that_just_fails_does_not_show_a_load_factor_of_one(case):
    frame = case("portal-combined").with_Mp({"column": 97.9963, "beam": 97.9963})
    text = hc.check(frame).text()
    assert "NOT safe" in text
    assert "is 0.99996" in text


def test_the_notebook_runs_and_shows_figures_and_equations(tmp_path):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, timeout=120)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert not any(output.get("name") == "stderr" for output in outputs)
    reports = [o.data["text/markdown"] for o in outputs if "text/markdown" in o.get("data", ())]
    assert len(reports) == 2
    for report in reports:
        assert 'src="data:image/png;base64,' in report
        assert "\n$$\n" in report
    assert (tmp_path / "portal.md").exists()
