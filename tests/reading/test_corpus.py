"""Files written for each version of the frame file must keep their meaning in every later release.

Never edit the files in corpus/, or these figures. A new version adds a folder.
"""

from pathlib import Path

import pytest

import handcalc as hc
from handcalc.reading.building import FORMAT_VERSION

CORPUS = Path(__file__).parent / "corpus"
LOAD_FACTOR_AND_WEIGHT = {
    "1/beam-from-windows.toml": (12 / 11, 2290),
    "1/grid.json": (25 / 17, 19680),
    "1/long-form.toml": (1.573707038, 4405.692723),
    "1/portal.toml": (1.726602630, 17031.88560),
}


@pytest.mark.parametrize(("name", "figures"), LOAD_FACTOR_AND_WEIGHT.items())
def test_an_old_file_gives_its_old_answer(name, figures):
    checked = hc.check(hc.read(CORPUS / name))
    assert (checked.load_factor, checked.weight) == pytest.approx(figures, rel=1e-8)


def test_every_file_and_every_version_is_tested():
    files = {path.relative_to(CORPUS).as_posix() for path in CORPUS.glob("*/*")}
    assert files == LOAD_FACTOR_AND_WEIGHT.keys()
    assert {int(name.split("/")[0]) for name in files} == set(range(1, FORMAT_VERSION + 1))
