"""Measure how far each formula is from its real test, on the cases that the tests simulate.

It takes the formulas' names, or else measures them all.
"""

import sys
from pathlib import Path

from formulas import CATALOG

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from test_simulation import cases

RUNS = 1_000_000

print(f"{'formula':34}{'claimed':>9}{'simulated':>11}{'gap':>9}{'type I or width gap':>21}")
for formula in map(CATALOG.get, sys.argv[1:] or CATALOG):
    for inputs in cases(formula):
        runs = RUNS // 4 if formula.simulation.large_sample else RUNS
        result = formula.solve("n", **inputs).simulate(runs, seed=2024, progress=lambda _: None)
        if result.confidence is not None:
            claimed, found, second = result.claimed, result.confidence, 0
        elif result.power is None:
            claimed, found, second = 0.95, result.coverage, result.width / result.claimed / 2 - 1
        else:
            claimed, found = result.claimed, result.power
            second = result.type_i_error - result.alpha
        print(f"{formula.name:34}{claimed:9.4f}{found:11.4f}{found - claimed:+9.4f}{second:+21.4f}")
