"""The CPU time and peak memory of each command, at 63 and at 600 members.

    python tests/benchmarks/commands.py [WORD...]

Words pick the commands that contain them. The frames are 3 bays by 9 storeys and 7 by 40, with a
uniform load on every beam and wind at every floor. Each figure is of the whole process, with its
readable output. A run is stopped after LIMIT seconds of CPU time.
"""

import json
import os
import resource
import subprocess
import sys
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory

import handcalc as hc

LIMIT = 150
SIZES = (3, 9), (7, 40)
METHODS = "kuzmanovic-willems", "horne", "iterative", "introduced-hinges", "davies"
COMMANDS = [
    "collapse sized.json",
    "collapse sized.json -o report.pdf",
    "collapse sized.json --axial",
    "collapse symbols.json",
    "check sized.json",
    "check claimed.json",
    "check-formula formula.json",
    "elastic sized.json",
    "history sized.json",
    "shakedown sized.json",
    "design sized.json",
    "design symbols.json",
    "design sized.json --shakedown",
    *(f"design sized.json --method {method}" for method in METHODS),
    "design sections.json",
    "design sections.json --method elastic",
]


def files(bays, storeys):
    grid = {"bays": bays, "storeys": storeys, "span": 6, "height": 3.5, "w": 30}
    wind = {"node": [f"A{floor + 1}" for floor in range(storeys)], "fx": 20, "case": "wind"}
    bare = {"units": {"length": "m", "force": "kN"}, "grid": grid, "loads": [wind]}
    needed = hc.design(hc.build(bare)).Mp
    strengths = {group: 50 * ceil(1.2 * Mp / 50 + 1) for group, Mp in needed.items()}
    groups = {g: {"Mp": Mp, "EI": 200 * Mp, "Ny": 40 * Mp} for g, Mp in strengths.items()}
    sized = bare | {"groups": groups, "ranges": {"wind": [-1, 1]}}
    result = hc.collapse(hc.build(sized))
    claim = {
        "load_factor": result.load_factor,
        "hinges": [{"member": hinge.member, "at": round(hinge.at, 2)} for hinge in result.hinges],
        "moments": [
            {"member": member, "at": round(section["at"], 6), "M": round(section["M"], 1)}
            for member, sections in result.members.items()
            for section in sections
        ],
    }
    symbols = sized | {
        "symbols": {"k": 1},
        "grid": grid | {"w": "30*k"},
        "loads": [wind | {"fx": "20*k"}],
    }
    return {
        "sized": sized,
        "claimed": sized | {"claim": claim},
        "symbols": symbols,
        "formula": symbols | {"claim": {"load_factor": f"{result.load_factor}/k"}},
        "sections": bare
        | {"steel": {"fy": "355 MPa"}, "groups": {group: {"choose": "UB"} for group in groups}},
    }


def measure(command, folder):
    process = subprocess.Popen(
        [sys.executable, "-m", "handcalc", *command.split()],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (LIMIT, LIMIT)),
    )
    _, status, usage = os.wait4(process.pid, 0)
    code = process.returncode = os.waitstatus_to_exitcode(status)
    note = "stopped" if code < 0 else f"exit {code}" if code else ""
    return f"{usage.ru_utime + usage.ru_stime:7.1f} s {usage.ru_maxrss / 1024:5.0f} MB {note:8}"


if __name__ == "__main__":
    with TemporaryDirectory() as small, TemporaryDirectory() as large:
        for folder, size in zip((small, large), SIZES, strict=True):
            for name, tables in files(*size).items():
                Path(folder, f"{name}.json").write_text(json.dumps(tables))
        for command in COMMANDS:
            if all(word in command for word in sys.argv[1:]):
                print(f"{command:46}", measure(command, small), measure(command, large), flush=True)
