# The region paper's computation with tmvtnorm: 12,000 Gibbs draws at one reference mean, tilted into a p-value,
# an estimate and 90% limits. Prints the CPU seconds for one region, without reading or detection.
# Usage: Rscript regions.R MATRIX SHEET REGIONS
suppressMessages(library(tmvtnorm))
arguments <- commandArgs(trailingOnly = TRUE)
threshold <- 0.1
draws <- 12000

sites <- read.delim(arguments[1], nrows = 70000, check.names = FALSE)
sheet <- read.delim(arguments[2])
sites <- sites[complete.cases(sites), ]
design <- qr(cbind(1, sheet$group == sheet$group[1]))
values <- t(as.matrix(sites[, sheet$sample]))
effect <- qr.coef(design, values)[2, ]
residuals <- qr.resid(design, values) * sqrt(chol2inv(qr.R(design))[2, 2] / (nrow(values) - 2))

count <- nrow(sites)
joined <- c(FALSE, sites$chrom[-1] == sites$chrom[-count] & diff(sites$pos) <= 5000, FALSE)
side <- sign(effect) * (abs(effect) >= threshold)
run <- cumsum(!joined[1:count] | c(TRUE, diff(side) != 0))
regions <- split(which(side != 0), run[side != 0])
regions <- regions[round(seq(1, length(regions), length.out = as.integer(arguments[3])))]

infer <- function(inside) {
  first <- inside[1]
  last <- inside[length(inside)]
  rows <- c(inside, if (joined[first]) first - 1, if (joined[last + 1]) last + 1)
  is_inside <- rows %in% inside
  z <- side[first] * effect[rows]
  covariance <- crossprod(residuals[, rows, drop = FALSE])
  diag(covariance) <- diag(covariance) * 1.15 + 1e-10
  eta <- is_inside / length(inside)
  observed <- sum(eta * z)
  variance <- drop(eta %*% covariance %*% eta)
  profile <- is_inside * drop(covariance %*% eta) / variance

  sample <- as.matrix(rtmvnorm(
    draws, ifelse(is_inside, observed * profile, z), covariance,
    lower = ifelse(is_inside, threshold, -Inf), upper = ifelse(is_inside, Inf, threshold),
    algorithm = "gibbs", burn.in.samples = 100, start.value = z
  ))
  above <- drop(sample %*% eta) > observed
  natural <- drop(sample %*% solve(covariance, profile))
  tail <- function(theta) {
    log_weight <- (theta - observed) * natural
    weight <- exp(log_weight - max(log_weight))
    sum(weight[above]) / sum(weight)
  }
  root <- function(area) {
    range <- observed + c(-30, 10) * sqrt(variance)
    tryCatch(uniroot(function(theta) tail(theta) - area, range, tol = 1e-3 * sqrt(variance))$root, error = function(e) NA)
  }
  c(tail(0), root(0.5), root(0.05), root(0.95))
}

set.seed(1)
time <- system.time(results <- sapply(regions, infer))
# One tilted sample cannot reach the limits of about a fifth of the regions. Giving up on those only saves R time.
stopifnot(mean(is.finite(results)) > 0.75)
cat((time[["user.self"]] + time[["sys.self"]]) / length(regions), "\n")
