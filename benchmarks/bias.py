"""Measure how far each formula is from its real test, on the cases that the tests simulate.

It takes the formulas' names, or else measures them all. With --record it writes their figures to
tests/reference/bias.csv, where the tests and the reference read them.
"""

import math
import sys
from pathlib import Path

from formulas import CATALOG, Formula

sys.path.insert(0, str(Path(__file__).parent.parent / "tests/support"))
from bias import RECORD, known_bias, simulated_cases
from sweeps import draws_per_run

RUNS = 1_000_000
NOISE = 0.0015  # about three standard errors


def gaps(formula: Formula, inputs: dict) -> tuple[float, float]:
    solution = formula.solve("n", **inputs)
    is_slow = formula.simulation.large_sample or draws_per_run(solution) > 500
    runs = RUNS // 4 if is_slow else RUNS
    result = solution.simulate(runs, seed=2024, progress=lambda _: None)
    if result.confidence is not None:
        claimed, found, second = result.claimed, result.confidence, 0
    elif result.power is None:
        claimed, found, second = 0.95, result.coverage, result.width / result.claimed / 2 - 1
    else:
        claimed, found, second = result.claimed, result.power, result.type_i_error - result.alpha
    print(f"{formula.name:34}{claimed:9.4f}{found:11.4f}{found - claimed:+9.4f}{second:+21.4f}")
    # An exact test is meant to stay below α.
    return abs(found - claimed), max(second, 0) if formula.sawtooth else abs(second)


names, record = [name for name in sys.argv[1:] if name != "--record"], known_bias()
print(f"{'formula':34}{'claimed':>9}{'simulated':>11}{'gap':>9}{'type I or width gap':>21}")
for name in names or CATALOG:
    found = [gaps(CATALOG[name], inputs) for inputs in simulated_cases(CATALOG[name])]
    largest = map(max, zip(*found, strict=True))
    record[name] = tuple(math.ceil(1000 * x) / 1000 if x > NOISE else 0 for x in largest)
if "--record" in sys.argv:
    rows = [f"{name},{x:g},{y:g}\n" for name, (x, y) in sorted(record.items()) if x or y]
    RECORD.write_text("formula,power,type_i_error\n" + "".join(rows), encoding="utf-8")
