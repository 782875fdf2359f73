# Prints the CPU seconds of DNAcopy's segment() alone, on a .cnr or a table of chrom, pos and one sample.
suppressMessages(library(DNAcopy))
bins <- read.delim(commandArgs(trailingOnly = TRUE)[1])
values <- if ("log2" %in% names(bins)) bins$log2 else bins[[3]]
profile <- CNA(values, bins[[1]], bins[[2]], data.type = "logratio")
set.seed(1)
time <- system.time(segment(profile, verbose = 0))
cat(time[["user.self"]] + time[["sys.self"]], "\n")
