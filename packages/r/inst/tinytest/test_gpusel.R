if (inherits(try(gpusel_tool(), silent = TRUE), "try-error")) exit_file("The tool is not installed.")

folder <- tempfile("gpusel test ")
at <- function(...) file.path(folder, ...)
command <- function(...) stopifnot(system2(gpusel_tool(), shQuote(c(...)), stdout = FALSE, stderr = FALSE) == 0)
quiet <- suppressMessages
table_at <- function(...) {
  frame <- read.delim(at(...))
  stopifnot(nrow(frame) > 0)
  frame[] <- lapply(frame, function(column) if (all(column %in% c("true", "false"))) column == "true" else column)
  frame
}
same <- function(actual, expected) {
  # read.delim takes a column of NA for logical.
  empty <- vapply(expected, function(column) all(is.na(column)), logical(1))
  identical(names(actual), names(expected)) && all(is.na(actual[empty])) && isTRUE(all.equal(actual[!empty], expected[!empty], tolerance = 0))
}
for (kind in c("regions", "changepoints", "signs", "counts")) command("simulate", kind, "--rows", 800, "--out", at(kind))

# Every form of a matrix gives the command line's regions.
betas <- table_at("regions/betas.tsv")
sheet <- table_at("regions/samples.tsv")
genes <- table_at("regions/genes.tsv")
values <- as.matrix(betas[sheet$sample])
places <- betas[c("chrom", "pos")]
command("regions", at("regions/betas.tsv"), "--samples", at("regions/samples.tsv"), "--max-gap", 300, "--genes", at("regions/genes.tsv"), "--out", at("theirs"))
expected <- table_at("theirs/regions.tsv")
expect_true(same(quiet(regions(betas, sheet, max_gap = 300, genes = genes)), expected))
expect_true(same(quiet(regions(unname(values), sheet$group, positions = places, max.gap = 300, genes = genes)), expected))
rownames(values) <- row.names(places) <- betas$probe
found <- quiet(findings(values, sheet, positions = places[800:1, ], max_gap = 300, genes = genes, out = at("ours")))
expect_true(same(found, table_at("theirs/findings.tsv")))
expect_true(same(read_result(at("ours"), "regions"), expected))

# Changepoints and signs.
profiles <- table_at("changepoints/log2.tsv")
command("changepoints", at("changepoints/log2.tsv"), "--only", "sample_1,sample_3", "--out", at("copies"))
only <- c("sample_1", "sample_3")
expect_true(same(quiet(changepoints(profiles, only = only)), table_at("copies/changepoints.tsv")))
expect_true(same(quiet(copy_segments(as.matrix(profiles[only]), positions = profiles[1:2])), table_at("copies/segments.tsv")))
command("signs", at("signs/effects.tsv"), "--fcr", 0.1, "--out", at("effects"))
expect_true(same(quiet(signs(read.delim(at("signs/effects.tsv"), row.names = 1), fcr = 0.1)), table_at("effects/signs.tsv")))

# Names come back as they went.
names <- c("007", "=SUM(A1)", "say \"x\"", "$(echo a); b", "na\u00efve", "1e5")
expect_equal(quiet(signs(data.frame(id = names, estimate = c(9, 0.1, -0.2, 0.3, 0, NA), se = 1)))$id, names)

expect_equal(quiet(signs(data.frame(estimate = c(9, 0.1), se = 1, row.names = c(7157L, 672L))))$id, c("7157", "672"))
expect_true("NA" %in% quiet(copy_segments(setNames(profiles[1:3], c("chrom", "pos", "NA"))))$sample)

# Groups keep their meaning.
is_case <- sheet$group == "case"
observed <- function(groups, ...) quiet(regions(betas, groups, no_findings = TRUE, ...))$observed
usual <- observed(is_case)
expect_equal(observed(is_case, case = FALSE), -usual)
expect_equal(observed(is_case, control = TRUE), -usual)
smoking <- factor(ifelse(is_case, "current", "never"), c("never", "current"))
expect_warning(observed(smoking), "never minus current, although", class = "gpusel_warning")
expect_silent(observed(smoking, case = "current"))
expect_error(observed(factor(1:16 %% 3 + 1)), "levels 1, 2, 3")
expect_message(regions(betas, cbind(sheet, stage = factor(1:16 %% 3)), adjust = "stage", no_findings = TRUE), "stage .3 levels")
expect_equal(observed(ifelse(is_case, "malad\u00e9", "sain"), case = "malad\u00e9"), usual)

# The tool's errors, warnings and log are R's.
expect_error(quiet(signs(data.frame(estimate = 1:2, se = c(1, -1)))), "^data.tsv, line 3, column 2", class = "gpusel_error")
expect_warning(quiet(signs(at("signs/effects.tsv"), second_share = 0.5)), "^--second-share does not apply", class = "gpusel_warning")
expect_message(signs(at("signs/effects.tsv")), "effects tested")
expect_error(regions(betas, c("a", "a", "b")), "3 entries, but data has 16")
expect_error(signs(at("signs/effects.tsv"), 0.1), "needs a name")
Sys.setenv(GPUSEL = at("absent"))
expect_error(gpusel_tool(), "tools/install")
Sys.unsetenv("GPUSEL")

# Draws are the command line's, and an orthant has its closed form.
writeLines('{"mean": [0, 0], "covariance": [[1, 0], [0, 1]], "lower": [0, null], "a": [[0, -1]], "b": [0]}', at("problem.json"))
command("sample", at("problem.json"), "--draws", 2000, "--seed", 4, "--out", at("drawn"))
drawn <- quiet(draws(2000, c(x1 = 0, x2 = 0), diag(2), lower = c(0, -Inf), a = c(0, -1), b = 0, seed = 4))
expect_equal(drawn, as.matrix(table_at("drawn/draws.tsv")[c("x1", "x2")]), tolerance = 1e-7)
orthant <- quiet(probability(rep(0, 5), (diag(5) + 1) / 2, lower = 0))
expect_true(abs(orthant$log_probability + log(6)) < 4.5 * orthant$error)

if (!requireNamespace("SummarizedExperiment", quietly = TRUE)) exit_file("SummarizedExperiment is not installed.")
ranges_of <- function(frame) GenomicRanges::GRanges(paste0(frame$chrom, ":", frame$pos))
experiment <- function(assays, frame, sheet) {
  SummarizedExperiment::SummarizedExperiment(assays, rowRanges = ranges_of(frame), colData = data.frame(sheet["group"], row.names = sheet$sample))
}

# An experiment's betas are found among its assays, and ranges go in and come out.
arrays <- experiment(list(M = -values, Beta = values), places, sheet)
gene_ranges <- GenomicRanges::makeGRangesFromDataFrame(data.frame(genes[-1], row.names = genes$symbol))
ranges <- quiet(findings(arrays, max_gap = 300, genes = gene_ranges, granges = TRUE))
expect_equal(GenomicRanges::start(ranges), found$start)
expect_equal(as.list(GenomicRanges::mcols(ranges)), as.list(found[-(1:3)]))
expect_equal(length(quiet(findings(arrays, threshold = 0.99, granges = TRUE))), 0)
expect_error(findings(experiment(list(Meth = values, Unmeth = values), places, sheet)), "Name one in assay")
copies <- SummarizedExperiment::SummarizedExperiment(list(as.matrix(profiles[only])), rowRanges = ranges_of(profiles))
expect_equal(GenomicRanges::start(quiet(changepoints(copies, granges = TRUE))), table_at("copies/changepoints.tsv")$pos)

# Read counts in bsseq's assays give what their files give.
sheet <- table_at("counts/samples.tsv")
files <- lapply(at("counts", paste0(sheet$sample, ".cov.gz")), read.delim, header = FALSE, col.names = c("chrom", "pos", "end", "percent", "M", "U"))
sites <- unique(do.call(rbind, files)[c("chrom", "pos")])
reads <- function(kind) {
  counts <- sapply(files, function(file) file[[kind]][match(paste(sites$chrom, sites$pos), paste(file$chrom, file$pos))])
  replace(counts, is.na(counts), 0)
}
command("regions", at("counts"), "--out", at("sequenced"))
sequenced <- experiment(list(M = reads("M"), Cov = reads("M") + reads("U")), sites, sheet)
expect_true(same(quiet(regions(sequenced)), table_at("sequenced/regions.tsv")))
