"""The words in which formulas say where they belong, in the order in which lists show them."""

OUTCOMES = MEASUREMENT, YES_OR_NO, CATEGORIES, TIME = (
    "a measurement",
    "yes or no",
    "several categories",
    "time to an event",
)
AIMS = COMPARE, NO_WORSE, ALIKE, LINK, ESTIMATE = (
    "show a difference",
    "show that a treatment is no worse",
    "show that two treatments are alike",
    "show a link",
    "estimate it",
)
ONE_GROUP, TWO_GROUPS = "one group", "two groups"
AGAINST_A_VALUE = "one group against a fixed value"
PAIRS = "before and after, or matched pairs"
