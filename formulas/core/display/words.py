"""A solution in sentences: the answer, and the paragraph for a protocol."""

import math

from .. import glossary
from ..declaration.allocation import COUNTS, SIZES, TOTAL
from ..planning.enrolment import Enrolment, effect_of
from ..planning.looks import as_tested
from ..solving.single import Result
from ..text.numbers import listed, number, stated
from ..variable import Variable
from . import looks
from .language import counts, counts_are_needed, enrolled, meaning, sample, study
from .restated import equations, links_of

_UNCHECKED_DESIGN = (
    "The design effect is an approximation here, which no simulation of this design has checked. "
    "It is least safe with under about 30 clusters."
)
_UNCHECKED_LOOKS = (
    "No simulation of this design has checked the interim looks. They are least safe when the "
    "first has under about 10 clusters or 30 subjects a group."
)


def unchecked(plan: Enrolment) -> tuple[str, ...]:
    design = not (plan.is_independent or plan.cluster_trial)
    in_looks = bool(plan.looks and not plan.looks_trial)
    return (_UNCHECKED_DESIGN,) * design + (_UNCHECKED_LOOKS,) * in_looks


def before_allowances(plan: Enrolment, lead: str) -> tuple[str, ...]:
    """For what leaves them out, where they change the sizes."""
    return (f"{lead} before the allowances.",) * (plan.to_enrol()[0] != plan.result.sizes)


def given(result: Result) -> str:
    """The problem in a line."""
    inputs, variables = result.question.inputs, result.question.terms.variables
    said = [f"{variables[k].text} = {stated(x, 6)}" for k, x in inputs.items() if k != "sides"]
    if "sides" in inputs:
        said.append("one-sided" if inputs["sides"] == 1 else "two-sided")
    return f"Given {', '.join(said)}; solved for {variables[result.question.unknown].text}."


def answer(plan: Enrolment) -> str:
    result = plan.result
    formula = result.formula
    sentences = [_found(plan), *_in_other_terms(result), *_understood(result)]
    if not plan.is_independent:
        lead = "You need" if result.plan.is_size else f"To keep that {formula.target} you need"
        sentences += [*_design(plan), f"{lead} {study(plan, plan.analysed.sizes)}."]
        sentences.append(f"That gives {formula.goal.phrase(plan.analysed.achieved)}.")
    sentences += looks.sentences(plan, in_full=False)
    lead = "The study must see" if counts_are_needed(plan) else "Expect"
    lead += " up to" * bool(plan.looks)
    sentences += counted(plan, lead)
    return " ".join([*sentences, *meaning(result), *_dropout(plan)])


def counted(plan: Enrolment, lead: str) -> list[str]:
    found = [f"{number(x)} {name}" for name, x in counts(plan).items()]
    return [f"{lead} {listed(found)}."] if found else []


def _found(plan: Enrolment) -> str:
    result = plan.result
    formula, variable = result.formula, result.question.terms.variables[result.question.unknown]
    value, sizes = result.values[variable.name], sample(result, result.sizes)
    achieved = formula.goal.phrase(result.achieved) + _smallest_group(result)
    if result.plan.is_size:
        rounded = ""
        if result.plan.unknown not in COUNTS:
            rounded = f" ({variable.text} = {number(value)})"
        elif variable.name not in COUNTS:
            rounded = f" ({variable.text} = {number(value)} before rounding)" * bool(value % 1)
        elif value % 1:
            rounded = f" ({variable.text} = {number(value)}, rounded up)"
        if not plan.is_independent:
            return f"Were they independent, you would need {sizes}{rounded}."
        lead = "With one analysis you would" if plan.looks else "You"
        return f"{lead} need {sizes}{rounded}. That gives {achieved}."
    found = f"{variable.text} = {number(value)} ({variable.meaning}) gives"
    if (whole := result.whole.others.get(variable.name)) is not None:
        rounded = f"; {number(value)}, rounded up" * (number(whole, 8) != number(value, 8))
        if whole - value >= 1:
            rounded = f"; {number(value)} at the exact shares of the total"
        return (
            f"You need {variable.text} = {number(whole)} ({variable.meaning}{rounded}). "
            f"With {sizes}, that gives {achieved}."
        )
    if (slack := result.plan.model.terms.slack) is not None:
        given = [f"{number(result.values[name])} {name}" for name in slack.restatement.quantities]
        sizes = f"{listed(given)} among {sizes}"
    said = f"With {sizes}, {'you have' if result.plan.is_target else found} {achieved}"
    said += ", with one analysis" if plan.looks else ""
    said += "." if plan.is_independent else ", but only if they are independent."
    return said + _before_rounding(result)


def _before_rounding(result: Result) -> str:
    exact = result.values[result.formula.target]
    shared = TOTAL in result.question.inputs
    uneven = shared and not (
        result.plan.counts_up or result.plan.variable.whole or result.formula.sawtooth
    )
    if not (result.plan.is_target or uneven) or number(result.achieved) == number(exact):
        return ""
    lead = "At the exact shares of the total" if shared else "Before the sizes are rounded up"
    return f" {lead} it is {number(exact)}."


def _smallest_group(result: Result) -> str:
    return f", counting {number(result.whole.n)} in each" if result.whole.spare else ""


def _in_other_terms(result: Result) -> list[str]:
    """What the answer makes of the variables that it moves, other than the sizes."""
    moved = [
        f"{v.text} = {number(result.values[v.name])} ({v.meaning})"
        for link in links_of(result).after
        if (v := link.variable).name not in link.restatement.steps
        and "n" not in link.restatement.replaces
    ]
    return [f"That is {listed(moved)}."] if moved else []


def _understood(result: Result) -> list[str]:
    """What the user may not know that they have said."""
    question, plan = result.question, result.plan
    terms, left_out = question.terms, list(question.left_out)
    restated = set(terms.variables) - {*result.formula.unknowns, TOTAL}
    if not restated and (plan.is_size or (plan.is_target and result.formula.goal.is_power)):
        # A difference that is given with no SD is Cohen's d, by a convention that needs no word.
        left_out = [name for name in left_out if name != glossary.sd.name]
    said = [terms.variables[name].left_out for name in left_out]
    said += [f"That is for {len(question.inputs[name])} {name}." for name in terms.lists]
    if question.inputs.get(TOTAL, 0) % 1:
        said.append(
            f"A total of {number(question.inputs[TOTAL])} is not whole, so it is rounded up."
        )
    if terms.better:
        said.append(f"A {terms.better} outcome is taken to be better.")
    return [*filter(None, said)]


def _restated(result: Result) -> list[str]:
    before, after = links_of(result)
    said = []
    for link in before + after:
        # A sum over a list is too much for a sentence; the variable's meaning says it.
        over_list = link.needs & set(link.restatement.lists)
        written = link.variable.text if over_list else equations([link], latex=False)[-1]
        value = f" = {number(result.values[link.variable.name])}"
        said.append(f"{written.removesuffix(value)}{value} ({link.variable.meaning})")
    assumptions = [way.assumption for way in result.question.terms.restatements]
    return [f"It follows that {listed(said)}.", *assumptions] if said else []


def paragraph(plan: Enrolment, cautions: tuple[str, ...]) -> str:
    result = plan.result
    formula, terms = result.formula, result.question.terms
    values = {**result.values, **result.whole.others}
    found = result.question.unknown if result.plan.is_size or result.plan.is_target else ""
    assumed = [
        _assumption(variable, values[name])
        for name, variable in terms.variables.items()
        if name not in (*SIZES, TOTAL, formula.target, "alpha", "sides", found)
        and values[name] != math.inf
    ]
    wanted = formula.goal.figure(values[formula.target])
    aim = "" if result.plan.is_target else f", against a target of {wanted}"
    design = []
    if not plan.is_independent:
        independent = formula.allocation.phrase(plan.independent)
        design = [f"Were they independent, the study would need {independent}.", *_design(plan)]
    counting, exactly = (
        say(result) * plan.is_independent for say in (_smallest_group, _before_rounding)
    )
    sized = study(plan, plan.analysed.sizes)
    lead = "By the formula, a" if cautions else "A"
    lead = f"With one analysis, {lead[0].lower()}{lead[1:]}" if plan.looks else lead
    sentences = [
        f"The analysis will use {_analysis(plan)}.",
        f"The calculation assumes {listed(assumed)}." if assumed else "",
        *_restated(result),
        *_understood(result),
        *design,
        f"{lead} sample of {sized}"
        f"{',' if len(plan.independent) > 1 and not sized.endswith(')') else ''} "
        f"gives {formula.goal.phrase(plan.analysed.achieved)}{counting}{aim}.{exactly}",
        *looks.sentences(plan, in_full=True),
        *counted(plan, "The largest size corresponds to" if plan.looks else "This corresponds to"),
        *meaning(result),
        *(f"Caution: {caution}" for caution in cautions),
        *unchecked(plan),
        *_dropout(plan),
        f"Method: {formula.title}{'' if plan.is_independent else ', with a design effect'}.",
        f"Source: {formula.source.rstrip('.')}." if formula.source else "",
    ]
    return " ".join(filter(None, sentences))


def _analysis(plan: Enrolment) -> str:
    formula, values = plan.result.formula, plan.result.values
    if "sides" in values:
        values = values | as_tested(plan.result, plan.looks)
    analysis, allowing = formula.test, ""
    if (trial := plan.cluster_trial) is not None:
        analysis = f"{trial.study.analysis},"
    elif plan.is_clustered:
        allowing = ", with cluster-robust standard errors"
        allowing += " and degrees of freedom counted in clusters" * formula.goal.is_power
    elif plan.other_effects:
        allowing = ", with standard errors that allow for the design (its clusters or weights)"
    if "sides" in values:
        analysis = f"{analysis.rstrip(',')}, {'one' if values['sides'] == 1 else 'two'}-sided,"
    if "alpha" in values and formula.goal.is_power:
        level = "an overall significance level" if plan.looks else "a significance level"
        analysis += f" at {level} of {number(values['alpha'])}"
    elif "alpha" in values:
        analysis += f" at {number(100 * (1 - values['alpha']))}% confidence"
    return analysis.rstrip(",") + allowing


def _design(plan: Enrolment) -> list[str]:
    """From the independent sizes to those to analyse, with the reason for each rise."""
    formula, clustering = plan.result.formula, plan.clustering
    cause = "The sampling has"
    if clustering and plan.is_clustered:
        cause = (
            f"Clusters of {number(clustering.size)} with an intracluster correlation of "
            f"{number(clustering.icc)} give"
        )
        if plan.other_effects:
            cause += f" {number(effect_of(clustering))} and, with the rest of the design,"
    first = " before the finite-population correction" if plan.resolved else ""
    sentences = [
        f"{cause} a design effect of {number(plan.design_effect)}{first}, which "
        f"{'leaves this at' if plan.textbook == plan.independent else 'raises this to'} "
        f"{formula.allocation.phrase(plan.textbook)}."
    ]
    if (textbook := plan.rejected) is not None:
        assert textbook.clusters is not None
        held = f"But that is {formula.allocation.phrase(textbook.clusters, 'clusters')}"
        if math.isnan(textbook.achieved):
            return [
                *sentences,
                f"{held}, which leaves too few degrees of freedom for any analysis.",
            ]
        target = plan.result.values[formula.target]
        sentences.append(
            f"{held}, and with degrees of freedom counted in clusters the {formula.target} would "
            f"be {number(textbook.achieved, 3, apart_from=target)}"
            f"{' unless they are full' if textbook.clusters == plan.analysed.clusters else ''}."
        )
    return sentences


def _dropout(plan: Enrolment) -> list[str]:
    formula, whose = plan.result.formula, ""
    if formula.members:
        whose = f" of {listed(list(formula.members)) if plan.result.whole.others else formula.unit}"
    return [
        f"To allow for {number(100 * rate)}% dropout{whose}, the number to enrol is "
        f"{enrolled(plan, stage)}."
        for stage, rate in enumerate(plan.dropouts, 1)
    ]


def _assumption(variable: Variable, value: float) -> str:
    return f"{variable.text} = {stated(value, 6)} ({variable.meaning})"
