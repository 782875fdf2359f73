# Prints tmvtnorm's CPU seconds on some problems, the sum of its effective sizes, and the same sum for the draws in a file.
# Usage: Rscript sample.R PROBLEMS DRAWS_FILE DRAWS
suppressMessages(library(tmvtnorm))
arguments <- commandArgs(trailingOnly = TRUE)
problems <- as.matrix(read.table(arguments[1]))
others <- file(arguments[2], "rb")
draws <- as.integer(arguments[3])
d <- sqrt(ncol(problems) + 1) - 1

# From an autoregression's spectrum at zero, for the worst coordinate.
effective <- function(sample) min(apply(sample, 2, function(x) {
  fit <- ar(x, order.max = 10)
  length(x) * var(x) * (1 - sum(fit$ar))^2 / fit$var.pred
}))

set.seed(1)
totals <- c(0, 0, 0)
for (i in seq_len(nrow(problems))) {
  p <- unname(problems[i, ])
  covariance <- matrix(p[-(1:(2 * d))], d)
  before <- proc.time()
  sample <- rtmvnorm(draws, p[1:d], H = solve(covariance), lower = p[d + 1:d], algorithm = "gibbs", burn.in.samples = 100)
  seconds <- sum((proc.time() - before)[1:2])
  other <- matrix(readBin(others, "double", draws * d, size = 4), draws)
  # tmvtnorm returns infinite draws for a few problems, which then cost it no time and count as fully effective.
  totals <- totals + c(if (all(is.finite(sample))) c(seconds, effective(sample)) else c(0, draws), effective(other))
}
cat(totals, "\n")
