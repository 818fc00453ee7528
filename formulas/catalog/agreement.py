"""Agreement between raters, and between two methods of measuring."""

from typing import Any

from sympy import Expr, Interval, Min, log, oo, sqrt

from ..simulation import agreement
from ..symbols import (
    BY_SIMULATION,
    INDEPENDENT,
    NEAR_TAIL,
    Eq,
    Estimate,
    Formula,
    Phi,
    Place,
    Restatement,
    Sentence,
    Variable,
    advice,
    alpha,
    alpha_interval,
    chi2_quantile,
    half_width,
    is_at_least,
    limitation,
    method,
    n,
    n_from_two,
    noncentral_chi2_cdf,
    noncentrality,
    part,
    passage,
    places,
    power,
    proportion,
    restate,
    restatements,
    round_up,
    sd,
    sd_of_differences,
    sides,
    with_allowances,
    z_alpha,
    z_interval,
)


def _coefficient(name: str, latex: str, meaning: str, **described: Any) -> Variable:
    return Variable(
        name, latex, meaning, domain=Interval.Ropen(0, 1), slider=(0, 0.95), **described
    )


WORSE = "below the null value, so this is the power to show that agreement is worse."
p = proportion(
    "p", "p", "share of ratings that are yes", phrase="a positive result in {x:%} of ratings"
)
kappa = _coefficient("kappa", r"\kappa", "true kappa", monotone=True, phrase="a kappa of {x}")
kappa0 = _coefficient(
    "kappa0", r"\kappa_0", "kappa under the null hypothesis", phrase="a null value of {x}"
)
pq = p * (1 - p)
both = part("P_2", "P_2", p**2 + kappa0 * pq, "under the null, share on whom both say yes")
differ = part("P_1", "P_1", 2 * (1 - kappa0) * pq, "on whom they differ")
neither = part("P_0", "P_0", (1 - p) ** 2 + kappa0 * pq, "on whom both say no")
# The three cells move from the null's by (κ − κ₀)pq times 1, −2 and 1.
shift = noncentrality(n * ((kappa - kappa0) * pq) ** 2 * (1 / both + 4 / differ + 1 / neither))
agreed = proportion(
    "agreement",
    "p_o",
    "share of subjects on whom the raters agree",
    monotone=True,
    phrase="agreement on {x:%} of {subjects}",
)

by_agreement = Restatement(
    restate(kappa, 1 - (1 - agreed) / (2 * pq)),
    quantities=[agreed],
    example={"agreement": 0.85},
    label="agreement",
    instead_of="kappa",
)
TWO_RATERS = (
    "Two raters rate each subject as positive or negative, and give positive ratings equally often."
)
two_raters = Place(
    places.YES_OR_NO,
    "Two raters' yes or no: test of Cohen's kappa",
    places.JUDGE,
    kind=places.AGREEMENT,
    example="Do two radiologists agree on which films show a fracture?",
    signs=("reliability", "categories reliability"),
)

kappa_test = Formula(
    "kappa_test",
    title="Kappa for two raters (Donner and Eliasziw)",
    test="a goodness-of-fit test of kappa (two-sided)",
    place=two_raters,
    equation=Eq(power, 1 - noncentral_chi2_cdf(chi2_quantile(1 - alpha, 1), 1, shift)),
    variables=[n.but(slider=(10, 1000)), power, kappa, kappa0, p, alpha],
    no_effect=Eq(kappa, kappa0),
    says=[Sentence(f"Kappa is {{kappa}}, {WORSE}", when=kappa < kappa0)],
    checks={n * Min(both, differ, neither, evaluate=False) < 1000: BY_SIMULATION},
    restatements=[by_agreement],
    assumptions=[
        INDEPENDENT,
        TWO_RATERS,
        limitation(
            "The formula uses the variance under the null hypothesis, so it errs when "
            "kappa is far from that."
        ),
    ],
    source="Donner A, Eliasziw M. Statistics in Medicine 1992;11:1511-9",
    example={"kappa": 0.6, "kappa0": 0.4, "p": 0.3, "power": 0.8},
    simulation=agreement.kappa,
    known_as=["Cohen's kappa", "kappa", "inter-rater agreement", "inter-rater reliability"],
    in_clusters=with_allowances.OF_AGREEMENT,
)

kappa_variance = part(
    "variance",
    "V",
    (1 - kappa) * ((1 - kappa) * (1 - 2 * kappa) + kappa * (2 - kappa) / (2 * pq)),
    "n times the variance of the estimated kappa",
)

kappa_precision = Formula(
    "kappa_precision",
    title="Kappa to within a margin (Bloch and Kraemer)",
    test="a Wald interval for the intraclass kappa of two raters",
    place=two_raters.variation(
        "Two raters' yes or no: kappa with a margin of error",
        "How well two vets agree on lameness, to within 0.1 of kappa",
        "reliability margin",
        "categories reliability margin",
    ),
    equation=Eq(half_width, z_interval * sqrt(kappa_variance / n)),
    variables=[
        n.but(slider=(10, 1000)),
        half_width.but(slider=(0.02, 0.3), phrase="a margin of ±{x}"),
        kappa.but(monotone=False),
        p,
        alpha_interval,
    ],
    cautions={
        kappa + half_width > 1: "The interval would pass 1, which kappa cannot; a real one will be "
        "lopsided, and reach further below"
    },
    checks={
        n * (1 - kappa) * pq < 50: "Choose a smaller margin, so that more disagreements are seen"
    },
    restatements=[by_agreement, restatements.confidence],
    assumptions=[
        INDEPENDENT,
        TWO_RATERS,
        advice(
            "R's kappaSize holds each end of a lopsided interval to the margin, and needs more."
        ),
    ],
    source="Bloch DA, Kraemer HC. Biometrics 1989;45:269-87",
    example={"kappa": 0.6, "p": 0.3, "margin": 0.1},
    simulation=agreement.kappa_interval,
    estimate=Estimate("estimated kappa", kappa),
    known_as=["confidence interval for kappa", "kappaSize"],
    in_clusters=with_allowances.OF_AGREEMENT,
)

icc = _coefficient(
    "icc",
    r"\rho",
    "true intraclass correlation",
    monotone=True,
    phrase="an intraclass correlation of {x}",
)
icc0 = _coefficient(
    "icc0",
    r"\rho_0",
    "its value under the null hypothesis",
    monotone=True,
    phrase="a null value of {x}",
)
k = Variable(
    "raters",
    "k",
    "ratings of each subject",
    domain=Interval(2, 1000),
    slider=(2, 10),
    whole=True,
    phrase="{x:rating(s)} of each subject",
)
ONE_WAY = "Ratings are normal, and raters differ by chance alone."
WHICH_ICC = Sentence("The intraclass correlation is the one-way kind for single ratings, ICC(1,1).")
NO_SECOND_ICC = {
    "clusters": "Its icc is the ratings'; for subjects in clusters give a design effect"
}


def _theta(latex: str, rho: Variable, meaning: str) -> Expr:
    return part(f"theta_{rho.name}", latex, (1 + (k - 1) * rho) / (1 - rho), meaning)


theta = _theta(r"\theta", icc, "ratio of the expected mean squares, between and within subjects")
theta0 = _theta(r"\theta_0", icc0, "the same under the null hypothesis")

icc_test = Formula(
    "icc_test",
    title="Intraclass correlation against a value (Walter, Eliasziw and Donner)",
    test="an F test of the intraclass correlation",
    place=Place(
        places.MEASUREMENT,
        "Reliability above a minimum: test of an ICC",
        places.JUDGE,
        kind=places.AGREEMENT,
        example="Is the reliability of a grip test above 0.7?",
        signs=("reliability against_value",),
    ),
    equation=Eq(power, Phi(abs(log(theta / theta0)) * sqrt((k - 1) * (n - 1) / (2 * k)) - z_alpha)),
    variables=[n_from_two, power, icc, icc0, k, alpha, sides],
    members={"ratings": k},
    no_effect=Eq(icc, icc0),
    says=[WHICH_ICC, Sentence(f"The intraclass correlation is {{icc}}, {WORSE}", when=icc < icc0)],
    checks={n < 500: BY_SIMULATION},
    refuses=NO_SECOND_ICC,
    assumptions=[INDEPENDENT, ONE_WAY, NEAR_TAIL],
    source="Walter SD, Eliasziw M, Donner A. Statistics in Medicine 1998;17:101-10",
    example={"icc": 0.8, "icc0": 0.6, "raters": 2, "power": 0.8},
    simulation=agreement.icc_test,
)

added = part(
    "added",
    "a",
    round_up(5 * icc) * is_at_least(icc, 0.7) * is_at_least(2, k),
    "subjects that Bonett adds for two ratings each and an ICC of 0.7 or more",
)

icc_precision = Formula(
    "icc_precision",
    title="Intraclass correlation to within a margin (Bonett)",
    test="the exact F interval for the intraclass correlation",
    place=Place(
        places.MEASUREMENT,
        "Reliability, with a margin of error: interval for an ICC",
        places.JUDGE,
        kind=places.AGREEMENT,
        example="The test-retest reliability of a questionnaire's score",
        signs=("reliability", "reliability margin"),
        common=True,
    ),
    equation=Eq(
        half_width,
        z_interval * (1 - icc) * (1 + (k - 1) * icc) * sqrt(2 / (k * (k - 1) * (n - 1 - added))),
    ),
    variables=[
        n_from_two,
        half_width.but(slider=(0.02, 0.3), phrase="an average margin of ±{x}"),
        icc.but(monotone=False),
        k,
        alpha_interval,
    ],
    members={"ratings": k},
    limits={n > 1 + added: "With two ratings each and so high an ICC, n must be above 1 + ⌈5ρ⌉"},
    checks={n < 200: "Add subjects until the simulated width is small enough"},
    restatements=[restatements.confidence],
    refuses=NO_SECOND_ICC,
    says=[
        WHICH_ICC,
        Sentence(
            "This counts the {added} subjects (5ρ, rounded up) that Bonett adds for two ratings "
            "each and an ICC of 0.7 or more.",
            {"added": added},
            when=added > 0,
        ),
    ],
    assumptions=[
        INDEPENDENT,
        ONE_WAY,
        limitation(
            "The margin is half the interval's average width, and the lower limit will "
            "be the further from the estimate."
        ),
    ],
    source="Bonett DG. Statistics in Medicine 2002;21:1331-5",
    example={"icc": 0.75, "raters": 3, "margin": 0.1},
    simulation=agreement.icc_precision,
    estimate=Estimate("estimated intraclass correlation", icc),
    known_as=[
        "ICC",
        "intraclass correlation",
        "test-retest reliability",
        "intra-rater reliability",
    ],
)

margin = half_width.but(
    meaning="half-width of a limit's interval",
    domain=(0, oo),
    slider=(0.1, 5),
    phrase="a margin of about ±{x:units} for each limit of agreement",
)

bland_altman = Formula(
    "bland_altman",
    title="Limits of agreement to within a margin (Bland and Altman)",
    test="Bland and Altman's interval for each 95% limit of agreement",
    place=Place(
        places.MEASUREMENT,
        "Two methods of measuring: Bland-Altman limits of agreement",
        places.JUDGE,
        kind=places.AGREEMENT,
        example="How far can an ear thermometer differ from a rectal one?",
        signs=("two_methods",),
    ),
    equation=Eq(margin, z_interval * sd * sqrt(3 / n)),
    variables=[
        n_from_two.but(slider=(10, 400)),
        margin,
        sd_of_differences,
        alpha_interval,
    ],
    checks={
        n < 40: "Use at least 40 subjects, or the exact (noncentral t) interval, which is wider"
    },
    restatements=[restatements.confidence],
    assumptions=[
        INDEPENDENT,
        "Each subject is measured once by each method.",
        passage(
            "The differences are normal, with one standard deviation over the whole range.",
            advice("A large study does not make up for that."),
        ),
        passage(
            method("The limits of agreement are the mean difference ± 1.96 standard deviations."),
            limitation(
                "The margin is not guaranteed: nearly half of such studies will get a wider "
                "interval."
            ),
        ),
    ],
    source="Bland JM, Altman DG. Lancet 1986;1:307-10",
    example={"margin": 1.5, "sd": 4},
    simulation=agreement.limit_of_agreement,
    in_clusters=with_allowances.OF_DIFFERENCES,
    known_as=["Bland-Altman", "method comparison"],
)
