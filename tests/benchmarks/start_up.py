"""Whole processes, against importing SymPy and SciPy: python tests/benchmarks/start_up.py

Each time is the least CPU time of several runs, taken in turn.
"""

import resource
import subprocess
import sys

PORTAL = "-m handcalc portal --span 4 --height 3"
ENTRANTS = {  # each with its target
    "import": (["-c", "import sympy, scipy.optimize"], 1),
    "example A": (f"{PORTAL} --vertical 168 --horizontal 84".split(), 1.5),
    "example B": (f"{PORTAL} --vertical 210 --horizontal 0".split(), 1.5),
    "L > 4H": (f"{PORTAL} --vertical 20 --horizontal 84 --set L=14".split(), 1.5),
    "--help": (["-m", "handcalc", "--help"], 0.3),
}


def timed(arguments):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, *arguments], capture_output=True, check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


if __name__ == "__main__":
    rounds = [{name: timed(run) for name, (run, _) in ENTRANTS.items()} for _ in range(7)]
    times = {name: min(one[name] for one in rounds) for name in ENTRANTS}
    for name, (_, target) in ENTRANTS.items():
        ratio = times[name] / times["import"]
        print(f"{name:12}{times[name]:6.2f} s {ratio:6.2f} times (target: at most {target})")
