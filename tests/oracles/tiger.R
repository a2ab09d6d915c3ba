# Writes tiger.json. Run it in this folder with Debian's r-cran-randomforest and r-cran-jsonlite.
set.seed(11)
order <- 1:60
pool <- order %% 3 == 1
error <- 0.2 * sin(order / 9) + rnorm(60, sd = 0.15)
y <- round(1000 * exp(t(replicate(6, runif(1, 0.5, 1.5) * error + rnorm(60, sd = 0.05)))), 2)
y[1, 22] <- 2.5 * y[1, 22]
inside_whiskers <- function(v) mean(v[!v %in% boxplot.stats(v)$out], na.rm = TRUE)
target <- apply(y[, pool], 1, inside_whiskers)

# The paper's ensemble. Of six features, each has the other five as its predictors.
corrected <- function(row) {
  x <- data.frame(order, t(y[-row, ]))
  qcs <- which(pool)
  grid <- expand.grid(mtry = unique(round(1:4 / 5 * ncol(x))), nodesize = 1:4 / 5 * length(qcs))
  forest <- function(k, train, at, trees) y[row, at] / (1 + predict(randomForest::randomForest(
    x[train, ], y[row, train] / target[row] - 1,
    mtry = grid$mtry[k], nodesize = grid$nodesize[k], ntree = trees
  ), x[at, ]))
  weights <- sapply(seq_len(nrow(grid)), function(k) {
    left_out <- lapply(split(qcs, seq_along(qcs) %% 5), function(at) {
      forest(k, setdiff(qcs, at), at, 200)
    })
    exp(-mean(abs(unlist(left_out) / target[row] - 1)))
  })
  drop(sapply(seq_len(nrow(grid)), forest, qcs, order, 4000) %*% weights) / sum(weights)
}
# Every count of values from 1 to 24, since Tukey's hinges depend on it.
boxes <- t(sapply(1:24, function(n) sample(c(round(rlnorm(n), 3), rep(NA, 24 - n)))))
jsonlite::write_json(list(
  order = order, pool = as.integer(pool), y = y, corrected = unname(t(sapply(1:6, corrected))),
  boxes = boxes, targets = apply(boxes, 1, inside_whiskers)
), "tiger.json", digits = I(8), na = "null")
