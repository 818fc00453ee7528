"""Time to an event."""

from sympy import Eq, Interval, log, sqrt

from ..core.declaration.place import Place
from ..core.formula import Formula
from ..core.glossary import alpha, n, power, ratio, sides
from ..core.symbolic.functions import Phi
from ..core.symbolic.special import part
from ..core.variable import Variable
from ..simulation import survival
from . import places, restatements
from .shared import BY_SIMULATION, INDEPENDENT, NEAR_TAIL, z_alpha

HR = Variable(
    "hazard_ratio", r"\mathrm{HR}", "hazard of group 2 over group 1", slider=(0.2, 3), monotone=True
)
p_event = Variable(
    "p_event",
    "p_E",
    "share of all subjects with an event",
    domain=Interval.Lopen(0, 1),
    slider=(0.05, 1),
    monotone=True,
)
events = part("events", "D", p_event * n * (1 + ratio), "events in both groups together")
# The formula takes the groups to stay as they started, and evenly matched, while events occur.
unevenness = abs(log(HR)) * (abs(1 - ratio) / (1 + ratio) + abs(log(HR)) / 4)
USE_LAKATOS = f"{BY_SIMULATION}. Lakatos' method, in other software, also allows for this"

logrank = Formula(
    "logrank",
    title="Log-rank test (Schoenfeld's formula)",
    test="a log-rank test",
    place=Place(places.TIME, places.TWO_GROUPS, places.COMPARE),
    equation=Eq(power, Phi(abs(log(HR)) * sqrt(events * ratio) / (1 + ratio) - z_alpha)),
    variables=[
        n.but(meaning="size of the first (control) group", slider=(5, 1000)),
        power,
        HR,
        p_event,
        ratio,
        alpha,
        sides,
    ],
    no_effect=Eq(HR, 1),
    counts={"events": events},
    checks={events < 200: USE_LAKATOS, unevenness > 0.02: USE_LAKATOS},
    restatements=[restatements.survival, restatements.medians, restatements.events(p_event)],
    assumptions=[
        INDEPENDENT,
        "Hazards are proportional, and censoring is unrelated to prognosis.",
        "Group 1 is the control, so a hazard ratio below 1 means fewer events in group 2.",
        NEAR_TAIL,
    ],
    source="Schoenfeld DA. Biometrics 1983;39:499-503",
    example={"hazard_ratio": 0.7, "p_event": 0.6, "power": 0.8},
    simulation=survival.logrank,
)
