# Rscript peers.R PEER FOLDER prints the seconds that a peer needs for the computation alone.
# speed.py writes the folder.
arguments <- commandArgs(TRUE)
table <- function(name) read.delim(file.path(arguments[2], paste0(name, ".tsv")), row.names = 1)
y <- as.matrix(table("matrix"))
samples <- table("samples")
logs <- log(y)
pool <- samples$sampleType == "pool"
batches <- split(seq_len(ncol(y)), factor(samples$batch, unique(samples$batch)))

# A fit for each feature and batch that has enough pools, evaluated at all its injections.
each_fit <- function(values, fewest, fit) function() {
  for (inside in batches) for (row in seq_len(nrow(values))) {
    used <- inside[pool[inside] & !is.na(values[row, inside])]
    if (length(used) >= fewest) {
      fit(samples$injectionOrder[used], values[row, used], samples$injectionOrder[inside])
    }
  }
}

# A curve through all the injections of each batch, for each feature.
each_gam <- function(fit) function() for (inside in batches) for (row in seq_len(nrow(y))) {
  data <- data.frame(y = logs[row, inside], x = samples$injectionOrder[inside])
  predict(fit(na.omit(data)), data)
}

peers <- list(
  # TIGER's 16 forests, each with its 5 folds, on the order and the 5 next features: the fewest
  # predictors that it ever takes.
  randomForest = function() function() for (inside in batches) for (row in seq_len(nrow(y))) {
    x <- unname(cbind(samples$injectionOrder, t(y[(row + 0:4) %% nrow(y) + 1, ])))
    qcs <- inside[pool[inside]]
    for (mtry in round(1:4 / 5 * ncol(x))) for (size in round(1:4 / 5 * length(qcs))) {
      forest <- function(train, at) predict(
        randomForest::randomForest(x[train, ], y[row, train], mtry = mtry, nodesize = size), x[at, ]
      )
      for (fold in split(qcs, seq_along(qcs) %% 5)) forest(setdiff(qcs, fold), fold)
      forest(qcs, inside)
    }
  },
  `mgcv-scat` = function() each_gam(function(data) {
    mgcv::gam(y ~ s(x), data = data, family = mgcv::scat(), method = "REML")
  }),
  `mgcv-biweight` = function() each_gam(function(data) {
    r <- residuals(mgcv::gam(y ~ s(x), data = data, method = "REML"))
    data$w <- pmax(1 - (r / (4.6851 * 1.4826 * mad(r)))^2, 0)^2
    mgcv::gam(y ~ s(x), data = data, weights = w, method = "REML")
  }),
  ranger = function() {
    chosen <- as.matrix(table("predictors"))
    z <- t(as.matrix(table("standardized")))
    function() for (b in seq_along(batches)) for (row in seq_len(nrow(y))) {
      inside <- batches[[b]]
      x <- z[inside, chosen[(b - 1) * nrow(y) + row, ]]
      response <- y[row, inside][pool[inside]]
      forest <- ranger::ranger(
        x = x[pool[inside], ], y = response - mean(response), num.threads = 1, oob.error = FALSE
      )
      predict(forest, x, num.threads = 1)
    }
  },
  smooth.spline = function() each_fit(logs, 5, function(x, y, at) {
    predict(smooth.spline(x, y, cv = TRUE), at)
  }),
  loess = function() each_fit(y, 5, function(x, y, at) {
    predict(loess(y ~ x, span = 1, surface = "direct"), at)
  }),
  lm = function() function() for (row in seq_len(nrow(y))) {
    data <- data.frame(y = logs[row, ], batch = factor(samples$batch), x = samples$injectionOrder)
    predict(lm(y ~ batch * x, data[pool, ]), data)
  },
  e1071 = function() each_fit(y, 5, function(x, y, at) {
    at <- matrix((at - min(x)) / diff(range(x)))
    x <- matrix((x - min(x)) / diff(range(x)))
    y <- y / median(y)
    grid <- expand.grid(gamma = c(0.3, 1, 3, 10, 30, 100), epsilon = c(0.05, 0.025, 0.01))
    fit <- function(k, ...) e1071::svm(
      x, y, type = "eps-regression", scale = FALSE, fitted = FALSE,
      gamma = grid$gamma[k], epsilon = grid$epsilon[k], ...
    )
    error <- sapply(seq_len(nrow(grid)), function(k) {
      tryCatch(fit(k, cross = min(10, length(y)))$tot.MSE, error = function(e) Inf)
    })
    try(predict(fit(which.min(error)), at), silent = TRUE)
  }),
  ComBat = function() function() sva::ComBat(logs, samples$batch),
  sva = function() function() {
    model <- model.matrix(~class, samples)
    sva::sva(logs, model, n.sv = sva::num.sv(logs, model, B = 20, seed = 1))
  },
  removeBatchEffect = function() function() limma::removeBatchEffect(logs, samples$batch),
  normalizeQuantiles = function() function() limma::normalizeQuantiles(y),
  normalizeCyclicLoess = function() function() limma::normalizeCyclicLoess(logs, method = "fast"),
  normalize.constant = function() function() {
    apply(y, 2, affy::normalize.constant, mean(apply(y, 1, median)))
  },
  maffy.normalize = function() function() {
    affy::maffy.normalize(y, seq_len(nrow(y)), span = 0.75, family = "gaussian")
  },
  normalize.qspline = function() function() affy::normalize.qspline(y, rowMeans(y), 0.1, verbose = FALSE),
  normalize.invariantset = function() function() {
    baseline <- y[, order(colMeans(y))[ncol(y) %/% 2]]
    for (column in seq_len(ncol(y))) try(silent = TRUE, {
      curve <- affy::normalize.invariantset(y[, column], baseline)$n.curve
      approx(curve$y, curve$x, y[, column], rule = 2)
    })
  }
)

packages <- c("ranger", "randomForest", "mgcv", "e1071", "limma", "sva", "affy")
for (package in packages) suppressMessages(requireNamespace(package, quietly = TRUE))
work <- peers[[arguments[1]]]()
seconds <- c()
while (length(seconds) < 5 && sum(seconds) < 10) {
  seconds <- c(seconds, system.time(suppressWarnings(work()))[["elapsed"]])
}
cat("\n", min(seconds), "\n")
