"""The words in which formulas say where they belong, in the order in which lists show them."""

OUTCOMES = MEASUREMENT, MEASUREMENTS, YES_OR_NO, CATEGORIES, COUNT, TIME = (
    "a measurement",
    "several measurements",
    "yes or no",
    "several categories",
    "a count of events",
    "time to an event",
)
AIMS = COMPARE, NO_WORSE, ALIKE, LINK, ESTIMATE, DETECT, JUDGE = (
    "show a difference",
    "show that a treatment is no worse",
    "show that two treatments are alike",
    "show a link",
    "estimate it",
    "show freedom from disease",
    "judge a test or its raters",
)
ONE_GROUP, TWO_GROUPS = "one group", "two groups"
AGAINST_A_VALUE = "one group against a fixed value"
PAIRS = "before and after, or matched pairs"
CLUSTERS = "two groups of clusters, such as pens or clinics"
