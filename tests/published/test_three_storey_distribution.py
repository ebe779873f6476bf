"""The three-storey study's frame by Horne's method. Its own design weighs 43530.8."""

import pytest

import handcalc as hc


@pytest.fixture(scope="module")
def design(request):
    frame = hc.read(request.config.rootpath / "tests/cases/three-storey-hand-design.toml")
    return hc.design(frame, "horne")


def test_the_design_is_safe_and_lighter_than_the_studys(design):
    assert hc.collapse(design.designed_frame).load_factor >= 1 - 1e-9
    assert design.optimum.weight == pytest.approx(37595.10, abs=0.01)
    assert design.optimum.weight < design.weight < 1.025 * design.optimum.weight < 43530.8


@pytest.mark.parametrize(
    ("beam", "with_wind", "without"), [("AB", 50.8, 67.7), ("FG", 24.3, 32.3), ("GH", 116.3, 155.1)]
)
def test_the_starting_moments_are_the_studys(design, beam, with_wind, without):
    for combination, printed in (("wind_from_left", with_wind), ("gravity", without)):
        assert -design._found.start[combination][beam, 0] == pytest.approx(printed, abs=0.05)


def test_the_wind_is_shared_equally_by_the_columns(design):
    start = design._found.start["wind_from_left"]
    assert float(start["FK", 1]) == float(-start["HM", 0]) == pytest.approx(12.6 * 12 * 1.41 / 8)
    assert (start["JP", 0], float(start["JP", 1])) == (0, pytest.approx(21.6 * 18 * 1.41 / 4))


def test_the_minimum_beams_are_the_studys_where_the_wind_allows(design):
    Mp = design.to_dict()["bounds"]["minimum-beam"]["Mp"]
    for beam, printed in {"AB": 67.7, "CD": 47.0, "GH": 155.1}.items():
        assert (
            printed - 0.05 <= Mp[beam] <= printed * 1.005
        )  # a peak between twentieths of the span
