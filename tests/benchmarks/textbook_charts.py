"""Every region of the textbook problems: python tests/benchmarks/textbook_charts.py"""

from pathlib import Path
from time import process_time

import handcalc as hc

PROBLEMS = sorted((Path(__file__).parents[1] / "textbook" / "problems").glob("*.toml"))
TARGET, SECONDS = 20, 10  # charts proved complete, each within this CPU time
TIME_LIMIT = 30

if __name__ == "__main__":
    proved = 0
    print(f"{'problem':28}regions  complete  seconds")
    for path in PROBLEMS:
        question = hc.design if path.stem.startswith("design") else hc.collapse
        start = process_time()
        result = question(hc.read(path), all_regions=True, time_limit=TIME_LIMIT)
        regions, seconds = len(result.regions), process_time() - start
        proved += result.complete and seconds < SECONDS
        print(f"{path.stem:28}{regions:7}  {result.complete!s:8}  {seconds:7.1f}", flush=True)
    print(f"{proved} of {len(PROBLEMS)} complete within {SECONDS} s (target: at least {TARGET})")
