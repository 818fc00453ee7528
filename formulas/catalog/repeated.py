"""Repeated measures: the same subjects, measured several times."""

from typing import Any

from sympy import Expr, Interval, Rational, sqrt

from ..simulation import multivariate
from ..symbols import (
    BY_SIMULATION,
    INDEPENDENT,
    LENGTH,
    Eq,
    Formula,
    InClusters,
    Independence,
    Place,
    Restatement,
    Sentence,
    Variable,
    advice,
    allowances,
    alpha,
    conventions,
    correlation_of,
    effect_df,
    error_df,
    f_test_power,
    groups,
    how_many,
    limitation,
    method,
    n,
    n_each,
    n_from_two,
    part,
    passage,
    places,
    power,
    restate,
    restatements,
    sources,
    with_allowances,
)
from ..symbols.restatements import from_means
from . import several_groups
from .multivariate import PILLAI, SOURCE, pillai_checks, pillai_power, pillai_terms, rank

m = how_many(
    "measurements",
    "m",
    "measurements of each subject",
    least=2,
    phrase="{x:measurement(s)} of each subject",
)
r = correlation_of(
    "r",
    "r",
    "correlation between a subject's measurements",
    monotone=True,
    phrase="a correlation of {x} between a subject's measurements",
).but(slider=(0, 0.9))
f = Variable(
    "f",
    "f",
    "f: SD of the effect over that of one measurement",
    slider=(0.05, 1),
    monotone=True,
    phrase="an effect size (f) of {x}",
    conventions=conventions.F,
)
epsilon = Variable(
    "epsilon",
    r"\epsilon",
    "nonsphericity correction",
    domain=Interval.Lopen(0, 1),
    default=1,
    slider=(0.5, 1),
    phrase="a nonsphericity correction (ε) of {x}",
)
one_or_more = groups.but(domain=Interval(1, 10_000), default=1, slider=(1, 10))
subjects_df, everyone = groups * (n - 1), groups * n
over_time = everyone * m * f**2 / (1 - r)

POSSIBLE = {1 + (m - 1) * r > 0: "So many measurements cannot all be that negatively correlated"}
WHICH_F = Sentence(
    "Here f is relative to the SD of one measurement, as in G*Power's default but not in SPSS or "
    "WebPower."
)
THREE_MEANINGS = advice(
    "f has three meanings in use. For 4 measurements with r = 0.5, the same "
    "0.25 needs 24 subjects in ours, 176 in WebPower's and 60 if it came from "
    "SPSS's partial η² (61 in G*Power, which takes that as a sample's value)."
)
COMPLETE = "The measurements are normal with one standard deviation, and none is missing."
SPHERICITY = advice(
    "ε is 1 if all pairs of times are equally correlated. Below 1, the test has "
    "Greenhouse and Geisser's correction, and this power is approximate."
)
AS_CHECKED = limitation(
    "That is with Greenhouse and Geisser's correction, for measurements that "
    "are less alike the further apart they are (AR(1) errors). The effect is a "
    "steady trend unless its size at each time is given."
)


def _by_partial_eta2(error: Expr, test: str) -> Restatement:
    """error: what is left of one measurement's variance in this test's error term."""
    meaning = f"partial η² of the {test} test, as in SPSS"
    eta2 = restatements.share_explained(
        "partial_eta2", r"\eta_p^2", meaning, "a partial η² of {x} (as SPSS gives it)"
    )
    size = sqrt(eta2 / (1 - eta2) * error)
    spare = r.but(
        default=0.5, left_out=advice("The partial η² allows for r, which then changes only f.")
    )
    return Restatement(
        restate(f, size), quantities=[eta2], defaults=[spare], example={"partial_eta2": 0.1}
    )


_of_changes = _by_partial_eta2((m - 1) * (1 - r) / m, "univariate")
_at_each = restatements.means.but(
    meaning="the mean at each of K times", phrase="means over time of {x:units}"
)
_time_means = from_means(_at_each, [20, 21, 22, 23], restate(m, LENGTH))
_gaps = _at_each.but(
    name="differences",
    meaning="the gap between two groups at each of K times",
    phrase="differences between the two groups over time of {x:units}",
)
_time_gaps = from_means(
    _gaps,
    [0, 1, 3, 5],
    restate(m, LENGTH),
    restate(groups, 2),
    share=Rational(1, 2),
    meaning="half the SD of the gaps over time, as a constant gap is no interaction",
)


def _repeated(name: str, power_is: Expr, **described: Any) -> Formula:
    return Formula(
        name,
        equation=Eq(power, power_is),
        limits=POSSIBLE | described.pop("limits", {}),
        says=[WHICH_F, *described.pop("says", ())],
        assumptions=[INDEPENDENT, COMPLETE, THREE_MEANINGS, *described.pop("assumptions", ())],
        source=sources.FAUL_2007,
        **described,
    )


def _univariate(name: str, contrasts: Expr, **described: object) -> Formula:
    each = (m - 1) * epsilon
    return _repeated(
        name,
        f_test_power(
            effect_df(contrasts * each), error_df(subjects_df * each), over_time * epsilon
        ),
        limits={each >= 1: "ε cannot be below 1/(measurements − 1)"},
        checks={epsilon < 1: passage(AS_CHECKED, advice(f"{BY_SIMULATION}."))},
        says=[
            Sentence("The test has the Greenhouse-Geisser correction.", when=epsilon < 1),
            Sentence("The power of that test is approximate.", when=epsilon < 1, role="limitation"),
            Sentence(
                "Sphericity holds, so the test needs no Greenhouse-Geisser correction.",
                when=epsilon >= 1,
                role="assumption",
            ),
        ],
        assumptions=[SPHERICITY],
        **described,
    )


repeated_between = _repeated(
    "repeated_between",
    f_test_power(
        effect_df(groups - 1), error_df(subjects_df), everyone * m * f**2 / (1 + (m - 1) * r)
    ),
    title="Repeated measures: groups (noncentral F)",
    test="the F test between groups in a repeated-measures analysis of variance",
    variables=[n_each, power, f, groups, m, r, alpha],
    restatements=[
        restatements.group_means,
        _by_partial_eta2((1 + (m - 1) * r) / m, "between-subjects"),
    ],
    example={"f": 0.25, "groups": 3, "measurements": 3, "r": 0.5, "power": 0.8},
    simulation=multivariate.between,
    known_as=[
        "ANOVA: Repeated measures, between factors",
        "MANOVA: Repeated measures, between factors",
        "wp.rmanova",
        "power repeated",
        "time-averaged difference",
        "RM ANOVA between factors",
    ],
    in_clusters=InClusters(
        "The ICC is that of one measurement, and a cluster's level is the same at every time.",
        icc=part("icc_of_means", r"\bar{\rho}", allowances.icc * m / (1 + (m - 1) * r)),
        limits={
            allowances.icc
            <= r: "A subject's measurements share a cluster, so r is at least the ICC"
        },
    ),
    place=Place(
        places.MEASUREMENT,
        "Groups, averaged over time: repeated-measures ANOVA",
        places.COMPARE,
        kind=places.REPEATED,
        example="Pain in two groups, averaged over four visits",
        signs=("repeated two_groups on_average", "repeated several_groups on_average"),
    ),
)

repeated_within = _univariate(
    "repeated_within",
    1,
    title="Repeated measures: time (noncentral F)",
    test="the F test of time in a repeated-measures analysis of variance",
    variables=[n_each, power, f, one_or_more, m, r, epsilon, alpha],
    restatements=[_time_means, _of_changes],
    example={"f": 0.25, "measurements": 4, "r": 0.5, "power": 0.8},
    simulation=multivariate.within,
    known_as=[
        "ANOVA: Repeated measures, within factors",
        "wp.rmanova",
        "power repeated",
        "repeated measures ANOVA",
        "RM ANOVA",
        "rmANOVA",
        "within-subjects ANOVA",
        "within-subjects design",
        "longitudinal study",
    ],
    in_clusters=with_allowances.OF_CHANGES,
    place=Place(
        places.MEASUREMENT,
        "Change over time: repeated-measures ANOVA",
        places.COMPARE,
        kind=places.REPEATED,
        example="One group's anxiety at 0, 3 and 6 months",
        signs=("repeated", "repeated one_group"),
        common=True,
    ),
)

repeated_interaction = _univariate(
    "repeated_interaction",
    groups - 1,
    title="Repeated measures: group by time (noncentral F)",
    test="the F test of group by time in a repeated-measures analysis of variance",
    variables=[n_each, power, f, groups, m, r, epsilon, alpha],
    restatements=[_time_gaps, _of_changes],
    example={"f": 0.25, "groups": 2, "measurements": 4, "r": 0.5, "power": 0.8},
    simulation=multivariate.interaction,
    known_as=[
        "ANOVA: Repeated measures, within-between interaction",
        "wp.rmanova",
        "power repeated",
        "mixed ANOVA",
        "mixed design",
        "mixed-model ANOVA",
        "mixed factorial ANOVA",
        "split-plot",
        "two-way repeated measures ANOVA",
        "group by time interaction",
    ],
    in_clusters=with_allowances.OF_CHANGES,
    place=Place(
        places.MEASUREMENT,
        "Group by time: mixed ANOVA",
        places.COMPARE,
        kind=places.REPEATED,
        example="Does the treated group improve faster than controls over four visits?",
        signs=("repeated two_groups", "repeated several_groups", "repeated factors"),
    ),
)

ENOUGH = {
    subjects_df >= m - 1: "The subjects must outnumber the groups by at least measurements − 1"
}

repeated_manova_within = _repeated(
    "repeated_manova_within",
    f_test_power(effect_df(m - 1), error_df(subjects_df - m + 2), over_time),
    title="Repeated measures by MANOVA: time (noncentral F)",
    test="the multivariate test of time",
    variables=[n_each, power, f, one_or_more, m, r, alpha],
    limits=ENOUGH,
    restatements=[_time_means, _by_partial_eta2((1 - r) / m, "multivariate")],
    assumptions=[
        ("All pairs of times are equally correlated, though the test itself does not need that.")
    ],
    example=repeated_within.example,
    simulation=multivariate.within_manova,
    known_as=["MANOVA: Repeated measures, within factors", "repeated measures MANOVA"],
    in_clusters=with_allowances.OF_CHANGES,
    place=Place(
        places.MEASUREMENT,
        "Change over time, with no sphericity: MANOVA",
        places.COMPARE,
        kind=places.REPEATED,
        example="One group's cortisol at five times, by the multivariate test",
        signs=("repeated multivariate",),
    ),
)

changes = part("changes", "p", m - 1, "changes from one time to the next")
f_of_v = f.but(meaning="Pillai's effect size f(V)", phrase="an effect size (Pillai's f(V)) of {x}")

repeated_manova_interaction = Formula(
    "repeated_manova_interaction",
    title="Repeated measures by MANOVA: group by time (Pillai's trace)",
    test="Pillai's test of group by time",
    place=Place(
        places.MEASUREMENT,
        "Group by time, with no sphericity: MANOVA",
        places.COMPARE,
        kind=places.REPEATED,
        example="Two groups' growth over five weighings, by the multivariate test",
        signs=(
            "repeated multivariate two_groups",
            "repeated multivariate several_groups",
            "repeated multivariate factors",
        ),
    ),
    equation=Eq(power, pillai_power(changes, groups - 1, f**2)),
    variables=[n_each, power, f_of_v, groups, m, alpha],
    limits=ENOUGH,
    checks=pillai_checks(changes, groups - 1, f**2),
    restatements=pillai_terms(f, sqrt, rank(changes, groups - 1)),
    says=[
        Sentence(
            "Here f comes from Pillai's trace, as in G*Power, and already allows for the "
            "correlation. It is not in SDs of one measurement."
        )
    ],
    assumptions=[INDEPENDENT, COMPLETE, PILLAI],
    source=SOURCE,
    example={"f": 0.25, "groups": 3, "measurements": 3, "power": 0.8},
    simulation=multivariate.interaction_manova,
    known_as=[
        "MANOVA: Repeated measures, within-between interaction",
        "profile analysis",
        "mixed MANOVA",
    ],
    in_clusters=with_allowances.OF_CHANGES,
)

conditions = groups.but(
    name="conditions",
    latex="C",
    meaning="conditions that each subject has: the product of the factors' levels",
    slider=(4, 24),
    phrase="{x:condition(s)} for each subject",
)
df = several_groups.df

repeated_factorial = Formula(
    "repeated_factorial",
    title="One effect in a within-subject factorial ANOVA (noncentral F)",
    test="the F test of one effect in a factorial analysis of variance within subjects",
    place=Place(
        places.MEASUREMENT,
        "Crossed factors within subjects: repeated-measures factorial",
        places.COMPARE,
        kind=places.REPEATED,
        example="Everyone does a task in all six conditions of a 2 × 3 design",
        signs=("factors within_subjects", "factors within_subjects repeated"),
    ),
    equation=Eq(
        power, f_test_power(df.symbol, error_df(df * (n - 1)), n * conditions * f**2 / (1 - r))
    ),
    variables=[n_from_two.but(slider=(2, 100)), power, f, df, conditions, r, alpha],
    limits={
        df <= conditions - 1: "An effect has fewer degrees of freedom than there are conditions",
        1 + (conditions - 1) * r > 0: "So many conditions cannot all be that negatively correlated",
    },
    restatements=[_by_partial_eta2(df * (1 - r) / conditions, "within-subjects")],
    says=[
        Sentence(
            "Here f is the root mean square of this effect over all the conditions, divided by the "
            "SD of one measurement. It is not the f from a within-subject partial η²."
        )
    ],
    assumptions=[
        Independence("Subjects are independent of each other."),
        COMPLETE,
        method("The effect is tested against its own interaction with subjects."),
        limitation(
            "One correlation is taken for every pair of conditions. If subjects differ in their "
            "response to a factor, this overstates the power."
        ),
    ],
    source="Potvin PJ, Schutz RW. Behavior Research Methods, Instruments, & Computers "
    "2000;32:347-56",
    example={"f": 0.15, "df": 2, "conditions": 6, "r": 0.5, "power": 0.8},
    simulation=multivariate.within_factorial,
    known_as=["two-way repeated measures ANOVA", "within-subjects factorial", "Superpower"],
    in_clusters=with_allowances.OF_CHANGES,
)
