"""Seeded problems from all over the sliders' ranges, with what the real analysis achieves."""

import math
import random
from typing import NamedTuple

from formulas import FormulaError, Solution
from formulas.core.trials.reality import TOLERATED, alpha_of

MOST_DRAWS = 600  # a run; beyond this, simulating measurements is slow and they are accurate


class Case(NamedTuple):
    solution: Solution
    overstated: float  # claimed minus simulated power or coverage
    error: float  # its standard error
    false_alarms: float  # type I error beyond alpha

    @property
    def is_silently_wrong(self):
        return self.overstated - 2 * self.error > TOLERATED and not self.solution.cautions

    @property
    def is_accurate(self):
        return abs(self.overstated) < 0.015 and self.false_alarms < 0.015


def on_slider(variable, rng):
    low, high = variable.slider
    x = rng.uniform(low, high)
    if low > 0 and rng.random() < 0.5:
        x = math.exp(rng.uniform(math.log(low), math.log(high)))
    usual = variable.default is not None and rng.random() < 0.4
    return variable.default if usual else round(x) if variable.whole or variable.name == "n" else x


def cases(formula, count, allowance=lambda solution, rng: solution, seed=""):
    rng, study = random.Random(formula.name + seed), formula.simulation
    while count:
        values = {name: on_slider(variable, rng) for name, variable in formula.variables.items()}
        # An exact search for n can take seconds, and has no approximation to add.
        unknown = formula.target if formula.sawtooth or rng.random() < 0.3 else "n"
        del values[unknown]
        try:
            solution = allowance(formula.solve(unknown, **values), rng)
            draws = sum(solution.clusters or ()) or solution.total * values.get("p_event", 1)
            if draws > MOST_DRAWS and (
                study.continuous or solution.clusters or "p_event" in values
            ):
                continue
            case = measured(solution, 2000, rng)
            if abs(case.overstated) + 3 * case.error > TOLERATED:
                case = measured(solution, 30_000, rng)
        except FormulaError:
            continue
        count -= 1
        yield case


def measured(solution, runs, rng):
    result = solution.simulate(runs, rng.randrange(1, 10**9), progress=lambda _: None)
    alpha = alpha_of(solution.inputs)
    claimed, found = (result.claimed, result.power)
    if found is None:
        claimed, found = 1 - alpha, result.coverage
    error = math.sqrt(found * (1 - found) / runs)
    return Case(solution, claimed - found, error, (result.type_i_error or 0) - alpha)


def in_clusters(solution, rng):
    return solution.with_clusters(rng.randint(2, 60), rng.uniform(0, 0.3) * rng.random())
