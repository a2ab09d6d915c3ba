# Writes affy.json. Run it in this folder with Debian's r-bioc-affy and r-cran-jsonlite.
suppressMessages(library(affy))
set.seed(16)
level <- rnorm(240, 9, 1.3)
logs <- outer(level - 9, c(1, 1.1, 0.9, 1)) + outer(sin(level), c(0, 0.1, -0.15, 0.05))
# Three digits make ties within an injection.
y <- signif(exp(logs + rep(9 + c(0, 0.5, -0.4, 0.2), each = 240) + rnorm(960, sd = 0.15)), 3)
incomplete <- y
incomplete[sample(240, 25), 2] <- NA
incomplete[order(y[, 3])[1:40], 3] <- NA

linear <- function(y) apply(y, 2, normalize.constant, mean(apply(y, 1, median)))
contrast <- function(y, span) unname(maffy.normalize(y, 1:nrow(y), span = span, family = "gaussian"))
# affy takes no missing values, so it is given the measured features of one injection at a time.
by_injection <- function(y, correct) apply(y, 2, function(x) replace(x, !is.na(x), correct(x, !is.na(x))))
qspline <- function(y, share) by_injection(y, function(x, has) {
  normalize.qspline(cbind(x[has]), rowMeans(y, na.rm = TRUE)[has], share, verbose = FALSE)
})
# NA marks the values beyond the curve, which affy would clamp.
invariant <- function(y, baseline) by_injection(y, function(x, has) {
  if (identical(x, y[, baseline])) return(x)
  curve <- normalize.invariantset(x[has], y[has, baseline])$n.curve
  approx(curve$y, curve$x, x[has])$y
})
middle <- function(y) order(colMeans(y))[2]

jsonlite::write_json(list(
  y = y, incomplete = incomplete,
  linear = linear(y),
  contrast = contrast(y, 0.75), contrast_narrow = contrast(y, 0.3),
  qspline = qspline(y, 0.1), qspline_logs = exp(qspline(log(y), 0.1)),
  qspline_dense = qspline(y, 0.25), qspline_sparse = qspline(y, 0.025),
  qspline_incomplete = qspline(incomplete, 0.1),
  invariant = invariant(y, middle(y)), invariant_logs = exp(invariant(log(y), middle(log(y)))),
  invariant_incomplete = invariant(incomplete, 1),
  spline = smooth.spline(log(y[, 1]), log(y[, 3]), spar = 0.6)$y
), "affy.json", digits = I(10), na = "null")
