# A program written against the R package of 0.2.0: calls.R OUT KEPT, run in Inputs.
library(gpusel)
out <- commandArgs(trailingOnly = TRUE)[1]
kept <- commandArgs(trailingOnly = TRUE)[2]

save_table <- function(name, frame) {
  path <- file.path(out, paste0(name, ".tsv"))
  write.table(as.data.frame(frame), path, sep = "\t", quote = FALSE, row.names = FALSE)
}

betas <- read.delim("arrays/betas.tsv", row.names = "probe")
sheet <- read.delim("arrays/samples.tsv")
genes <- read.delim("arrays/genes.tsv")
places <- betas[c("chrom", "pos")]
values <- as.matrix(betas[sheet$sample])
save_table("findings", findings(values, sheet, positions = places, genes = genes, out = kept))
save_table("read", read_result(out = kept, table = "regions"))
save_table("counts", findings(data = "reads", pooled = FALSE))

experiment <- SummarizedExperiment::SummarizedExperiment(
  list(other = -values, chosen = values),
  rowRanges = GenomicRanges::GRanges(paste0(places$chrom, ":", places$pos)),
  colData = data.frame(sheet["group"], row.names = sheet$sample)
)
save_table(
  "regions",
  regions(experiment, assay = "chosen", granges = TRUE, max.gap = 300, no_findings = TRUE)
)

ratios <- read.delim("log2.tsv")
save_table("changepoints", changepoints(ratios, only = c("a", "b")))
save_table("segments", copy_segments(ratios[c("a", "b")], positions = ratios[c("chrom", "pos")]))

signed <- signs(read.delim("effects.tsv"), interval = "conditional", lambda = 0.4)
save_table("signs", signed)
save_table("types", lapply(signed, class))

covariance <- (diag(2) + 1) / 2
save_table("draws", draws(8, c(0, 1), covariance, lower = 0, a = c(1, -1), b = -1, seed = 2))
save_table("probability", probability(c(0, 1), covariance, lower = 0, upper = c(Inf, 2)))

save_table("conditions", list(
  warned = tryCatch(signs("effects.tsv", second_share = 0.5), gpusel_warning = function(w) TRUE),
  refused = tryCatch(signs("effects.tsv", fcr = 2), gpusel_error = function(e) TRUE),
  tool = basename(gpusel_tool())
))
