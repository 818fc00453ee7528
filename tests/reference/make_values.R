# Writes r_values.csv: each row is one of our problems, and the R call that answers it.
# Run in this folder with `Rscript make_values.R`. The tests read the CSV and need no R.
suppressMessages({library(pwr); library(rpact); library(epiR); library(Hmisc)})

rows <- list()
add <- function(formula, unknown, inputs, call) {
  text <- paste(trimws(deparse(substitute(call))), collapse = " ")
  rows[[length(rows) + 1]] <<- data.frame(
    formula, unknown, inputs, value = sprintf("%.12g", call), call = text)
}

add("one_sample_t", "power", "n=12 delta=0.6",
    pwr.t.test(12, 0.6, type = "one.sample")$power)
add("paired_t", "power", "n=20 delta=0.5 sides=1",
    pwr.t.test(20, 0.5, type = "paired", alternative = "greater")$power)
add("two_sample_t", "power", "n=12 n2=31 delta=0.7 alpha=0.01",
    pwr.t2n.test(12, 31, 0.7, sig.level = 0.01)$power)
add("two_sample_t", "n", "delta=0.5 power=0.8",
    power.t.test(delta = 0.5, power = 0.8, strict = TRUE, tol = 1e-12)$n)
add("one_sample_z", "power", "n=30 delta=0.4 sides=1",
    pwr.norm.test(0.4, 30, alternative = "greater")$power)
add("two_sample_z", "n", "delta=3 sd=7 ratio=2 power=0.9",
    getSampleSizeMeans(alternative = 3, stDev = 7, allocationRatioPlanned = 2, alpha = 0.05,
                       beta = 0.1, sided = 2, normalApproximation = TRUE)$nFixed2)
add("two_proportions", "n", "p1=0.5 p2=0.75 power=0.9",
    power.prop.test(p1 = 0.5, p2 = 0.75, power = 0.9, tol = 1e-12)$n)
add("two_proportions", "n", "p1=0.1 p2=0.2 ratio=3 power=0.8",
    bsamsize(0.1, 0.2, fraction = 0.25)[["n1"]])
add("one_proportion", "n", "p0=0.3 p1=0.45 power=0.9",
    getSampleSizeRates(groups = 1, thetaH0 = 0.3, pi1 = 0.45, alpha = 0.025, beta = 0.1)$nFixed)
add("anova", "power", "n=20 groups=4 f=0.28", pwr.anova.test(4, 20, 0.28)$power)
add("anova", "power", "n=3 groups=12 f=0.9 alpha=0.01", pwr.anova.test(12, 3, 0.9, 0.01)$power)
add("regression", "power", "n=95 predictors=5 f2=0.11", pwr.f2.test(5, 89, 0.11)$power)
add("chi_square", "power", "n=100 df=3 w=0.289", pwr.chisq.test(0.289, 100, 3)$power)
add("chi_square", "power", "n=40 df=1 w=0.5 alpha=0.01", pwr.chisq.test(0.5, 40, 1, 0.01)$power)
add("case_control", "n", "odds_ratio=2 p0=0.3 ratio=2 power=0.9",
    bsamsize(0.6 / 1.3, 0.3, fraction = 1 / 3, power = 0.9)[["n1"]])
add("logrank", "n", "hazard_ratio=0.7 p_event=1 ratio=2 power=0.8",
    getSampleSizeSurvival(hazardRatio = 0.7, lambda2 = 0.1, allocationRatioPlanned = 2,
                          alpha = 0.05, beta = 0.2, sided = 2)$eventsFixed / 3)
add("noninferiority_means", "power", "n=50 delta=-1 margin=5 sd=8 ratio=2 alpha=0.025",
    getPowerMeans(alternative = -1, thetaH0 = -5, stDev = 8, allocationRatioPlanned = 2,
                  maxNumberOfSubjects = 150, alpha = 0.025)$overallReject)
add("noninferiority_means", "power", "n=50 delta=1 margin=3 sd=8",
    getPowerMeans(alternative = 1, thetaH0 = -3, stDev = 8, maxNumberOfSubjects = 100,
                  alpha = 0.05)$overallReject)
add("noninferiority_proportions", "n", "p1=0.65 p2=0.85 margin=0.1 power=0.8",
    epi.ssninfb(0.85, 0.65, 0.1, NA, power = 0.8, nfractional = TRUE, alpha = 0.05)$n.control)
add("noninferiority_proportions", "n", "p1=0.8 p2=0.77 margin=0.1 power=0.9",
    epi.ssninfb(0.77, 0.8, 0.1, NA, power = 0.9, nfractional = TRUE, alpha = 0.05)$n.control)
add("mean_precision", "margin", "n=9 sd=1 alpha=0.1",
    diff(t.test(scale(1:9)[, 1], conf.level = 0.9)$conf.int) / 2)
add("binomial_exact", "power", "n=35 p0=0.2 p1=0.4",
    sum(dbinom(0:35, 35, 0.4) * sapply(0:35, function(x) binom.test(x, 35, 0.2)$p.value <= 0.05)))
add("fisher_exact", "power", "n=14 n2=25 p1=0.2 p2=0.65",
    sum(outer(0:14, 0:25, Vectorize(function(x, y) dbinom(x, 14, 0.2) * dbinom(y, 25, 0.65) *
      (fisher.test(matrix(c(x, 14 - x, y, 25 - y), 2))$p.value <= 0.05)))))
add("noninferiority_survival", "n", "hazard_ratio=0.95 margin=1.3 p_event=1 ratio=2 power=0.9 alpha=0.025",
    getSampleSizeSurvival(thetaH0 = 1.3, hazardRatio = 0.95, lambda2 = 0.1, allocationRatioPlanned = 2,
                          alpha = 0.025, beta = 0.1)$eventsFixed / 3)

write.csv(do.call(rbind, rows), "r_values.csv", row.names = FALSE)
