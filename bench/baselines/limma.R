# The quickest usual analysis of an array study, on one thread: data.table reads the matrix, limma tests each site,
# and data.table writes the results. It finds no regions, corrects no effect and draws no report.
# Usage: Rscript limma.R MATRIX SHEET OUT
arguments <- commandArgs(trailingOnly = TRUE)
data.table::setDTthreads(1)
sheet <- data.table::fread(arguments[2])
betas <- as.matrix(data.table::fread(arguments[1], select = sheet$sample))
# One missing value makes lmFit loop over the sites, several times as slowly, so it is spared those that have any.
betas <- betas[complete.cases(betas), ]
fit <- limma::eBayes(limma::lmFit(betas, model.matrix(~group, sheet)))
data.table::fwrite(limma::topTable(fit, coef = 2, number = Inf, sort.by = "none"), arguments[3], sep = "\t")
