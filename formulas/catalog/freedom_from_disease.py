"""Freedom from disease: how many to test, so that a clean result means something."""

from typing import Any

from sympy import Expr, Interval, Sum, oo

from ..simulation import counts
from ..symbols import (
    RANDOM_SAMPLE,
    Eq,
    Formula,
    Place,
    Quantity,
    Restatement,
    Sentence,
    Variable,
    advice,
    hypergeometric_pmf,
    if_finite,
    limitation,
    n,
    nameable,
    named,
    part,
    passage,
    places,
    restate,
    round_up,
    shared,
)

tested = n.but(meaning=nameable("{subjects:animals} to test"), slider=(1, 600))
confidence = Variable(
    "confidence",
    "C",
    "confidence",
    domain=(0, 1),
    slider=(0.8, 0.999),
    in_percent=True,
    phrase="{x:%} confidence",
)
p = Variable(
    "p",
    "p",
    "lowest prevalence that must be found",
    domain=Interval.Lopen(0, 1),
    slider=(0.005, 0.5),
    monotone=True,
    phrase="{outcome:disease} at a prevalence of {x:%}",
)
Se = shared.sensitivity.but(default=1, monotone=True)
H = Variable(
    "population",
    "H",
    "size of the herd",
    same_as=shared.population,
    domain=Interval(2, 10**8),
    slider=(10, 5000),
    whole=True,
    phrase="a population of {x} {subjects}",
)
_infected = Variable(
    "infected",
    "I",
    nameable("fewest infected {subjects:animals} that must be found"),
    domain=Interval(1, 10**8),
    slider=(1, 100),
    whole=True,
    phrase="at least {x} infected {subjects}",
)
D = part("D", "D", round_up(H * p), "number infected in the population")

CLEAN = Sentence(
    "If all are negative, it can be said with that confidence that fewer than {p:%} of the "
    "{subjects} are infected."
)
CONFIRM = Sentence("Confirm any positive, as false ones are not allowed for.", role="advice")
NO_FALSE_ALARMS = "The test has no false positives, or every positive is confirmed."
MEANING = limitation(
    "The confidence is the chance of a positive result at that prevalence, and "
    "not the probability that there is no disease."
)
CAMERON = "Cameron AR, Baldock FC. Preventive Veterinary Medicine 1998"
_SIMPLE = "It is for a simple random sample, and has no variance for a design effect to multiply"
ONLY_SIMPLE = {"clusters": _SIMPLE, "a design effect": _SIMPLE}

detect_disease = Formula(
    "detect_disease",
    title="Detecting disease in a large population",
    test="the rule that any positive result shows the disease to be present",
    place=Place(
        places.YES_OR_NO,
        "A large population: freedom from disease",
        places.DETECT,
        kind=places.ONE_GROUP,
        example="How many wild fish must test negative to rule out a virus?",
        common=True,
    ),
    equation=Eq(confidence, 1 - (1 - p * Se) ** n),
    variables=[tested, confidence, p.but(domain=(0, 1)), Se],
    target="confidence",
    unit="animals",
    says=[CLEAN, CONFIRM],
    refuses=ONLY_SIMPLE,
    assumptions=[
        RANDOM_SAMPLE,
        passage(
            "The sample is under about a tenth of the population.",
            advice(
                "Otherwise {other} asks for fewer.",
                other=named("the formula for a herd of known size", "detect_disease_exact"),
            ),
        ),
        NO_FALSE_ALARMS,
        MEANING,
    ],
    source="Cannon RM, Roe RT. Livestock Disease Surveys: a Field Manual for Veterinarians, 1982",
    example={"p": 0.02, "sensitivity": 0.9, "confidence": 0.95},
    simulation=counts.search,
    known_as=["freedom from disease", "design prevalence", "rule of three"],
)

herd = Place(
    places.YES_OR_NO,
    "A herd of known size: freedom from disease",
    places.DETECT,
    kind=places.ONE_GROUP,
    example="How many of 200 cows must test negative to clear the herd?",
    signs=("known_size",),
)
by_number = Restatement(
    restate(p, _infected / H),
    quantities=[_infected],
    example={"infected": 10},
    label="a number",
    instead_of="a share",
)


def _in_a_herd(name: str, size: Variable, *assumptions: str, **described: Any) -> Formula:
    return Formula(
        name,
        test=detect_disease.test,
        target="confidence",
        unit="animals",
        variables=[size, confidence, p, H, Se],
        limits={size <= H: "The sample cannot be larger than the herd"},
        restatements=[by_number],
        says=[
            CLEAN,
            Sentence("In a population of this size, that means none.", when=D <= 1),
            CONFIRM,
        ],
        refuses=ONLY_SIMPLE,
        assumptions=[
            "The sample is drawn at random, without replacement.",
            NO_FALSE_ALARMS,
            MEANING,
            *assumptions,
        ],
        example={"p": 0.05, "population": 200, "sensitivity": 0.95, "confidence": 0.95},
        simulation=counts.search,
        **described,
    )


detect_disease_in_herd = _in_a_herd(
    "detect_disease_in_herd",
    tested,
    passage(
        limitation(
            "The formula takes each infection to be missed independently, which errs on "
            "the safe side."
        ),
        advice(
            "Testing 15 of 200, of which 20% are infected, gives 96.9% confidence; the "
            "formula says 95.6%."
        ),
    ),
    title="Detecting disease in a herd of known size (MacDiarmid's approximation)",
    place=herd.alternative(-1),
    equation=Eq(confidence, 1 - (1 - n * Se / H) ** D),
    checks={p * Se > 0.05: "It errs on the safe side: fewer would do, or these rule out more"},
    source="MacDiarmid SC. New Zealand Veterinary Journal 1988;36:39-42",
    known_as=["epi.ssdetect"],
)

y = Quantity("_y", "y", integer=True)


def _any_positive(drawn: Variable, infected: Expr, size: Variable) -> Expr:
    """1 less the chance that the test misses every one of the y infected who are drawn."""
    return 1 - Sum(hypergeometric_pmf(y, drawn, infected, size) * (1 - Se) ** y, (y, 0, drawn))


whole_sample = tested.but(domain=Interval(1, 100_000), whole=True)

detect_disease_exact = _in_a_herd(
    "detect_disease_exact",
    whole_sample,
    advice("The number infected is rounded up. FreeCalc rounds it to the nearest whole number."),
    title="Detecting disease in a herd of known size (exact)",
    place=herd,
    equation=Eq(confidence, _any_positive(whole_sample, D, H)),
    source=f"{CAMERON};34:1-17",
    known_as=[
        "freedom from disease in a herd",
        "FreeCalc",
        "Cannon and Roe",
        "hypergeometric",
        "rsu.sssep.rsfreecalc",
    ],
)

p_herds = p.but(
    name="p_herds",
    latex="p_H",
    meaning="lowest share of herds infected that must be found",
    slider=(0.002, 0.2),
    phrase="infection in {x:%} of herds",
)
m = Variable(
    "cluster_size",
    "m",
    nameable("{subjects:animals} to test in each herd"),
    domain=Interval(1, 10_000),
    slider=(1, 60),
    whole=True,
    phrase="{x} {subjects} tested in each herd",
)
herd_size = H.but(
    name="herd_size",
    meaning="size of each herd",
    domain=Interval(2, oo),
    default=float("inf"),
    starts_from=shared.population,
    hint="if herds differ, or you do not know, take a large one",
    phrase="{x} {subjects} in each herd",
)
in_herd = part("D", "D", round_up(herd_size * p), "number infected in an infected herd")
herd_sensitivity = part(
    "herd_sensitivity",
    "S",
    if_finite(
        herd_size,
        part("S_H", "S_H", _any_positive(m, in_herd, herd_size), "the same in a herd of size H"),
        part("S_large", r"S_L", 1 - (1 - p * Se) ** m, "the same in a large herd"),
    ),
    "chance of finding an infected herd, if it is visited",
)

detect_disease_two_stage = Formula(
    "detect_disease_two_stage",
    title="Detecting disease in a region, by herds and then animals",
    test=detect_disease.test,
    place=Place(
        places.YES_OR_NO,
        "Herds, then animals in each: two-stage freedom from disease",
        places.DETECT,
        kind=places.CLUSTERS,
        example="How many farms, with 15 cows from each, to clear a region?",
        signs=("two_stages",),
    ),
    equation=Eq(confidence, 1 - (1 - p_herds * herd_sensitivity) ** n),
    variables=[
        n.but(meaning="herds to visit", slider=(1, 600)),
        confidence,
        p_herds.but(domain=(0, 1)),
        p.but(
            meaning="prevalence within an infected herd",
            phrase="a prevalence of {x:%} within an infected herd",
        ),
        m,
        Se,
        herd_size,
    ],
    target="confidence",
    unit="herds",
    members={"animals": m},
    limits={m <= herd_size: "No more can be tested in a herd than it holds"},
    says=[
        Sentence(
            "The chance of finding an infected herd, once it is visited, is {found:%}.",
            {"found": herd_sensitivity},
        ),
        Sentence(
            "If all are negative, it can be said with that confidence that fewer than {p_herds:%} "
            "of herds are infected at {p:%} or more."
        ),
        CONFIRM,
    ],
    refuses=dict.fromkeys(ONLY_SIMPLE, "It already samples herds, and then animals within them"),
    assumptions=[
        "Herds are drawn at random from many, and animals at random within each.",
        NO_FALSE_ALARMS,
        MEANING,
        advice("For a region with few herds, or with no herd size, it errs on the safe side."),
    ],
    source=f"{CAMERON};34:19-30",
    example={
        "p_herds": 0.02,
        "p": 0.15,
        "cluster_size": 15,
        "sensitivity": 0.9,
        "herd_size": 100,
        "confidence": 0.95,
    },
    simulation=counts.search_of_herds,
    known_as=[
        "two-stage freedom from disease",
        "two-stage sampling",
        "herd-level design prevalence",
        "rsu.sssep.rs2st",
    ],
)
