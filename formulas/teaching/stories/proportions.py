"""Stories whose outcome is yes or no. The studies and their figures are made up."""

from .tale import Confusion, Design, Tale, steps

_CONFIDENCE, _USUAL = "Use {confidence:%} confidence.", {"confidence": (0.95,)}

TALES = {
    "two_proportions": Design(
        "Compare two separate groups on a yes-or-no outcome",
        "each subject is in one of two groups, and either has the outcome or does not",
        [
            Tale(
                "After the usual operation, {p1:%} of patients have a complication. A surgeon "
                "hopes that a new technique brings this down to {p2:%}, and will randomise "
                "equally. Her unit does {yearly} of these operations a year. How many patients "
                "does each arm need?",
                "a complication or none",
                {
                    "p1": steps(0.3, 0.4, 0.02),
                    "p2": steps(0.14, 0.2, 0.02),
                    "yearly": steps(220, 340, 20),
                },
                "The {yearly} a year are not needed: they say how long it will take, not how many.",
            ),
            Tale(
                "Of unvaccinated calves, {p1:%} get pneumonia in their first winter. A vaccine "
                "would be worth using if it cut that risk to {risk_ratio} times as much. Calves in "
                "single hutches will be randomised equally. How many does each group need?",
                "pneumonia or none",
                {"p1": steps(0.24, 0.36, 0.02), "risk_ratio": (0.4, 0.5, 0.6)},
            ),
            Tale(
                "Only {p1:%} of owners bring their cat back for its booster. A practice will text "
                "a random half of its clients, one cat each, and hopes to add {difference:points}. "
                "How many owners does each half need?",
                "returning or not",
                {"p1": steps(0.45, 0.6, 0.05), "difference": steps(0.1, 0.15, 0.01)},
            ),
        ],
        also=(
            "two_proportions_corrected",
            "two_proportions_unpooled",
            "two_proportions_arcsine",
            "fisher_exact",
        ),
        confusions={
            "prevalence": Confusion(
                "That sizes one estimate. It knows nothing of the difference to be found, or of "
                "the risk of missing it."
            )
        },
    ),
    "mcnemar_exact": Design(
        "Compare two yes-or-no results on the same subjects",
        "each subject gives two yes-or-no results",
        [
            Tale(
                "Each milk sample will get both a new and an old test for mastitis. The laboratory "
                "handles {weekly} a week. It would switch if only the new test were positive in "
                "{p12:%} of samples, and only the old in {p21:%}. How many samples would show such "
                "a difference?",
                "each test's result",
                {
                    "weekly": (60, 80),
                    "p12": steps(0.16, 0.22, 0.01),
                    "p21": steps(0.05, 0.08, 0.01),
                },
                "The {weekly} a week are not needed: they say how long it will take.",
            ),
            Tale(
                "Each migraine patient will treat one attack with drug A and another with drug B, "
                "in random order. It is thought that {p12:%} will get relief from A alone, {p21:%} "
                "from B alone and {both:%} from both. How many patients are needed?",
                "relief or none",
                {
                    "p12": steps(0.22, 0.28, 0.01),
                    "p21": steps(0.08, 0.12, 0.01),
                    "both": steps(0.3, 0.4, 0.05),
                },
                "The {both:%} who respond to both are not needed: they favour neither drug.",
            ),
            Tale(
                "Cows will be scored as lame or sound before their feet are trimmed, and again a "
                "month later. The vet expects {p12:%} to go from lame to sound, and {p21:%} from "
                "sound to lame. How many cows will show that lameness has changed?",
                "lame or sound",
                {"p12": steps(0.14, 0.19, 0.01), "p21": steps(0.04, 0.06, 0.01)},
            ),
        ],
        also=("mcnemar",),
        confusions={
            "two_proportions": Confusion(
                "That treats the two results as separate groups. They come from the same subjects, "
                "and only those whose two results differ tell you anything.",
                {"p1": "p12", "p2": "p21"},
            )
        },
    ),
    "noninferiority_proportions_score": Design(
        "Show that a new treatment is no worse, on a yes-or-no outcome",
        "a new treatment need only be no worse than the standard, by a margin",
        [
            Tale(
                "A course of {days} days cures {rate:%} of dogs with cystitis. A course half as "
                "long is expected to do just as well, and would be adopted unless it cured "
                "{margin:points} fewer. How many dogs does each course need?",
                "cured or not",
                {"days": (10, 14), "rate": steps(0.8, 0.9, 0.02), "margin": (0.1, 0.12, 0.15)},
                "The {days} days are not needed.",
                {"p1": "rate", "p2": "rate"},
            ),
            Tale(
                "Given by drip, an antibiotic succeeds in {p1:%} of bone infections. Tablets, "
                "which let patients go home, probably succeed in {p2:%}. Doctors would switch if "
                "they could rule out a loss of {margin:points}. How many patients does each arm "
                "need?",
                "success or failure",
                {"p1": (0.86, 0.87, 0.88), "p2": (0.84, 0.85), "margin": (0.1, 0.12)},
            ),
            Tale(
                "With antibiotics at drying off, {rate:%} of cows get mastitis. A teat sealant "
                "alone is thought to do the same, and is acceptable if it adds less than "
                "{margin:points}. Cows are randomised one by one. How many does each group need?",
                "mastitis or none",
                {
                    "rate": steps(0.1, 0.16, 0.01),
                    "margin": (0.05, 0.06, 0.08),
                    "better": ("lower",),
                },
                same={"p1": "rate", "p2": "rate"},
            ),
        ],
        rules="Plan for {power:%} power, with a one-sided test at the {alpha:%} level.",
        chosen={"power": (0.8, 0.9), "alpha": (0.025,)},
        also=("noninferiority_proportions",),
        confusions={
            "two_proportions": Confusion(
                "That looks for a difference, and failing to find one does not show that there is "
                "none. This study must rule out a loss of a stated size."
            )
        },
    ),
    "prevalence": Design(
        "Estimate how common something is",
        "one share is to be known to within a margin, and nothing is compared",
        [
            Tale(
                "About {p:%} of a herd of {population} cows are thought to carry antibodies to "
                "Neospora. The vet wants the true figure to within {margin:points} either way, and "
                "can take her test as perfect. How many cows should she test?",
                "positive or not",
                {
                    "p": steps(0.15, 0.3, 0.05),
                    "population": steps(500, 1200, 100),
                    "margin": (0.04, 0.05),
                },
            ),
            Tale(
                "A country wants to know what share of its adults smoke, give or take "
                "{margin:points}. The last survey, {years} years ago, found {p:%}. How many adults "
                "should be drawn at random?",
                "smoking or not",
                {"margin": (0.02, 0.025, 0.03), "years": (4, 5, 8), "p": steps(0.16, 0.28, 0.01)},
                "The {years} years are not needed.",
            ),
            Tale(
                "A practice has {population} dogs on its books, and guesses that {p:%} are "
                "overweight. It wants to publish a figure that is good to ±{margin:points}. How "
                "many should it draw at random and examine?",
                "overweight or not",
                {
                    "population": steps(1500, 4000, 250),
                    "p": steps(0.3, 0.45, 0.05),
                    "margin": (0.05, 0.06),
                },
            ),
        ],
        also=("prevalence_wilson",),
        confusions={
            "detect_disease_in_herd": Confusion(
                "That only asks whether there is any at all, which takes far fewer than saying how "
                "much."
            )
        },
        rules=_CONFIDENCE,
        chosen=_USUAL,
    ),
    "detect_disease_in_herd": Design(
        "Show that a herd is free of a disease",
        "finding one case would settle the matter, and none is expected",
        [
            Tale(
                "A flock of {population} sheep is to be certified free of an infection. If it were "
                "there, at least {p:%} would have it. The test finds {sensitivity:%} of infected "
                "sheep, and any positive is confirmed. How many must test negative?",
                "infected or not",
                {
                    "population": steps(200, 600, 100),
                    "p": (0.02, 0.05),
                    "sensitivity": steps(0.8, 0.95, 0.05),
                },
            ),
            Tale(
                "Before buying a herd of {population} pigs, a farmer wants to rule out a virus "
                "that would by now have reached {infected} of them or more. The test never errs, "
                "and costs {cost} euros. How many pigs should be tested?",
                "infected or not",
                {
                    "population": steps(150, 400, 50),
                    "infected": steps(10, 20, 2),
                    "cost": steps(8, 15, 1),
                },
                "The cost of {cost} euros is not needed.",
            ),
            Tale(
                "A laboratory screens its colony of {population} mice for a parasite that spreads "
                "to at least {p:%} once it is in. A smear finds it in {sensitivity:%} of carriers, "
                "and never in others. How many clean smears are enough?",
                "a carrier or not",
                {
                    "population": steps(300, 900, 100),
                    "p": (0.1, 0.15),
                    "sensitivity": steps(0.6, 0.8, 0.05),
                },
            ),
        ],
        also=("detect_disease_exact",),
        rules="Be {confidence:%} sure of finding it if it is there.",
        chosen={"confidence": (0.95, 0.99)},
        confusions={
            "prevalence": Confusion(
                "That estimates how common the disease is. Here one positive would settle it, so "
                "the question is the chance of finding at least one."
            )
        },
    ),
    "sensitivity_precision": Design(
        "Estimate how often a test finds a disease",
        "a test is judged against the truth, among those who have the disease",
        [
            Tale(
                "Every patient with chest pain will get a new rapid test and then the full "
                "work-up. About {p:%} will prove to have had a heart attack, and the rapid test "
                "should pick up {sensitivity:%} of those. That figure is wanted to within "
                "{margin:points} either way. How many patients must be enrolled?",
                "the test's result",
                {
                    "p": steps(0.15, 0.25, 0.05),
                    "sensitivity": steps(0.8, 0.88, 0.02),
                    "margin": (0.04, 0.05),
                },
            ),
            Tale(
                "Calves will be scanned for pneumonia before slaughter, and their lungs examined "
                "after it. About {p:%} have lesions. The scan is thought to find {sensitivity:%} "
                "of those, and to clear {clears:%} of the rest. How many calves will give the "
                "share that it finds to ±{margin:points}?",
                "the scan's result",
                {
                    "p": steps(0.25, 0.4, 0.05),
                    "sensitivity": steps(0.7, 0.8, 0.02),
                    "clears": steps(0.9, 0.96, 0.02),
                    "margin": (0.05, 0.06),
                },
                "The {clears:%} is the specificity, which is not needed for the sensitivity.",
            ),
            Tale(
                "A shelter will check a cage-side test for ringworm against culture, in every cat "
                "that it admits. It expects {p:%} to be infected, and the test to be positive in "
                "{sensitivity:%} of those. How many cats will pin that down to ±{margin:points}?",
                "the test's result",
                {
                    "p": steps(0.1, 0.2, 0.02),
                    "sensitivity": steps(0.75, 0.85, 0.05),
                    "margin": (0.06, 0.07),
                },
            ),
        ],
        confusions={
            "prevalence": Confusion(
                "That gives the number of diseased subjects that the study must see. They are only "
                "a share of those enrolled.",
                {"p": "sensitivity"},
            )
        },
        also=("sensitivity_wilson",),
        rules=_CONFIDENCE,
        chosen=_USUAL,
    ),
}
