# Writes gam.json. Run it in this folder with Debian's r-cran-mgcv and r-cran-jsonlite.
library(mgcv)
set.seed(7)
order <- sort(sample(120, 80))
pool <- seq_along(order) %% 4 == 2
drift <- t(sapply(c(5, 8, 12, 20, 40, 400, 9, 15), function(period) 0.3 * sin(order / period)))
y <- round(7 + drift + 0.06 * rt(length(drift), df = 4), 4)
y[cbind(1:4, c(3, 30, 57, 80))] <- c(9, 5, 5.5, 8.5)
y[7, sample(2:79, 8)] <- NA
y[8, sample(2:79, 24)] <- NA

tgam <- function(data, k) gam(y ~ s(x, k = k), data = data, family = scat(), method = "REML")
rgam <- function(data, k) {
  r <- residuals(gam(y ~ s(x, k = k), data = data, method = "REML"))
  data$w <- pmax(1 - (r / (4.6851 * 1.4826 * mad(r)))^2, 0)^2
  gam(y ~ s(x, k = k), data = data, weights = w, method = "REML")
}
curves <- function(fit, used = TRUE, k = 10) t(apply(y, 1, function(row) {
  as.vector(predict(fit(na.omit(data.frame(x = order, y = row)[used, ]), k), data.frame(x = order)))
}))
jsonlite::write_json(list(
  order = order, pool = as.integer(pool), y = y,
  tgam = curves(tgam), rgam = curves(rgam),
  tgam_pools = curves(tgam, pool), rgam_pools = curves(rgam, pool),
  tgam_small = curves(tgam, k = 5), rgam_small = curves(rgam, k = 5)
), "gam.json", digits = I(7), na = "null")
