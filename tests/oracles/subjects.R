# Writes subjects.json. Run it in this folder with Debian's r-base-core and r-cran-jsonlite.
set.seed(16)
d <- expand.grid(time = 1:4, subject = 1:12)
d$arm <- d$subject %% 2
y <- t(replicate(6, 12 + rnorm(12)[d$subject] + 0.1 * d$time * d$arm + rnorm(48, sd = 0.3)))
y <- round(y, 3)
y[3, c(2, 7, 8, 30)] <- NA
y[4, c(1:4, 6:8, 21, 47)] <- NA # a subject with no value, and one with a single value
y[5, d$time == 3] <- NA
y[6, sample(48, 14)] <- NA
f <- data.frame(lapply(d, factor))
p <- function(model, term) anova(model)[term, "Pr(>F)"]
stratum <- function(fit, name, term) {
  table <- summary(fit)[[paste("Error:", name)]][[1]]
  table[trimws(rownames(table)) == term, "Pr(>F)"]
}
each <- function(test, rows = 1:6) sapply(rows, function(row) test(y[row, ]))
between <- function(v) {
  kept <- !is.na(v)
  x <- model.matrix(~ time + arm, f)[kept, -1]
  means <- aggregate(cbind(v = v[kept], x), list(subject = f$subject[kept]), mean)
  p(lm(v ~ time2 + time3 + time4 + arm1, means), "arm1")
}
split_plot <- function(v) aov(v ~ arm * time + Error(subject), f)
# The same samples as a crossover: two periods, each with two time points.
g <- data.frame(subject = f$subject, drug = factor(d$time > 2), hour = factor(d$time %% 2))
g$period <- interaction(g$subject, g$drug)
g$both <- g$drug == TRUE & g$hour == 1
crossover <- function(v) aov(v ~ drug * hour + Error(subject / (drug * hour)), g)
paired <- function(v) t.test(v[d$time == 2], v[d$time == 1], paired = TRUE)
jsonlite::write_json(
  list(
    y = y, subject = d$subject, time = d$time, arm = d$arm,
    paired_p = each(function(v) paired(v)$p.value),
    paired_effect = each(function(v) unname(paired(v)$estimate)),
    time_p = each(function(v) p(lm(v ~ subject + time, f), "time")),
    slope_p = each(function(v) p(lm(v ~ f$subject + d$time), "d$time")),
    interaction_p = each(function(v) p(lm(v ~ subject + time + arm:time, f), "time:arm")),
    arm_p = each(between),
    aov_arm_p = each(function(v) stratum(split_plot(v), "subject", "arm"), 1:2),
    aov_interaction_p = each(function(v) stratum(split_plot(v), "Within", "arm:time"), 1:2),
    drug_p = each(function(v) stratum(crossover(v), "subject:drug", "drug"), 1:2),
    drug_hour_p = each(function(v) p(lm(v ~ period + hour + both, g), "both"))
  ),
  "subjects.json",
  digits = I(13), na = "null"
)
