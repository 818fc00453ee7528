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
    "estimate a prevalence or other value",
    "show freedom from disease",
    "judge a test or its raters",
)
SUCH_AS = {
    MEASUREMENT: "weight",
    YES_OR_NO: "infected or cured",
    CATEGORIES: "a lameness score",
    COUNT: "attacks a year",
    TIME: "death or relapse",
}
ONE_GROUP, TWO_GROUPS = "one group", "two groups"
AGAINST_A_VALUE = "one group against a fixed value"
PAIRS = "before and after, or matched pairs"
CLUSTERS = "two groups of clusters, such as pens or clinics"
TWO_MEANS, SEVERAL_GROUPS = "two groups with one SD", "three or more groups"
# A list of designs starts with these.
COMMONEST = (TWO_MEANS, TWO_GROUPS, ONE_GROUP, PAIRS, CLUSTERS, AGAINST_A_VALUE, SEVERAL_GROUPS)
