if (inherits(try(gpusel_tool(), silent = TRUE), "try-error")) exit_file("The tool is not installed.")

folder <- tempfile("gpusel test ")
at <- function(...) file.path(folder, ...)
command <- function(...) stopifnot(system2(gpusel_tool(), shQuote(c(...)), stdout = FALSE, stderr = FALSE) == 0)
quiet <- function(call) suppressWarnings(suppressMessages(call), classes = "gpusel_warning")

# Every table, against the command line's as R's own reader has it.
expect_tables <- function(result, main, ...) {
  theirs <- tempfile(tmpdir = folder)
  command(..., "--out", theirs)
  expect_equal(sort(paste0(names(result$tables), ".tsv")), sort(list.files(theirs, "[.]tsv$")))
  same <- function(name) {
    ours <- result$tables[[name]]
    expected <- read.delim(file.path(theirs, paste0(name, ".tsv")), colClasses = "character", check.names = FALSE)
    like <- function(own, cells) identical(own, methods::as(cells, class(own)))
    identical(names(ours), names(expected)) && all(mapply(like, ours, expected))
  }
  expect_equal(Filter(Negate(same), names(result$tables)), character())
  expect_true(nrow(result$table) > 0 && identical(result$table, result$tables[[main]]))
  expect_true(file.exists(result$report) && nchar(result$methods) > 100)
}

# The usual options are named arguments.
usual <- read.delim(text = system2(gpusel_tool(), "options", stdout = TRUE))
usual <- usual[usual$usual == "true" & usual$option != "table" & usual$analysis != "sample", ]
for (own in split(usual, usual$analysis)) {
  named <- names(formals(getExportedValue("gpusel", paste0("analyse_", own$analysis[1]))))
  expect_equal(setdiff(chartr("-", "_", own$option), named), character())
}

command("simulate", "regions", "--rows", 600, "--out", at("regions"))
betas <- read.delim(at("regions/betas.tsv"))
sheet <- read.delim(at("regions/samples.tsv"))
sheet$age <- 20 + seq_len(16)^2 %% 23
write.csv(sheet, at("sheet.csv"), row.names = FALSE)
found <- quiet(analyse_regions(betas, sheet, adjust = "age", fdr = 0.1, max_gap = 300))
line <- c("regions", at("regions/betas.tsv"), "--samples", at("sheet.csv"), "--adjust", "age")
expect_tables(found, "findings", line, "--fdr", 0.1, "--max-gap", 300)
expect_stdout(print(found), "findings at a false discovery rate of 0.1")
expect_identical(as.data.frame(found), found$table)
expect_true(is.logical(found$table$clumped) && is.character(found$tables$samples$duplicate_of))

# Every way to state a design gives least squares' coefficient.
sheet$group <- factor(sheet$group, c("control", "case"))
slopes <- unname(coef(lm(t(betas[sheet$sample]) ~ age + group, sheet))["groupcase", ])
observed <- function(...) quiet(analyse_regions(betas, ..., table = "sites", no_findings = TRUE))$tables$sites$observed
model <- model.matrix(~ 0 + group + age, sheet)
shuffled <- sheet[c(9:16, 1:8), ]
expect_equal(observed(shuffled, design = ~ age + group), slopes, tolerance = 1e-6)
expect_equal(observed(design = model, contrast = c(-1, 1, 0)), slopes, tolerance = 1e-6)
expect_equal(
  observed(shuffled, design = model.matrix(~ group + age, shuffled), contrast = "groupcase"), slopes,
  tolerance = 1e-6
)
weights <- matrix(c(0, 1, -1), dimnames = list(c("age", "groupcase", "groupcontrol"), "effect"))
rownames(model) <- sheet$sample
expect_equal(observed(design = model[16:1, ], contrast = weights), slopes, tolerance = 1e-6)
expect_error(analyse_regions(betas, sheet, design = ~ 0 + group), "Give contrast.*`groupcontrol`")
expect_error(analyse_regions(betas, sheet, design = ~ slopes + group), "no column slopes")
expect_error(analyse_regions(betas, sheet, design = ~group, contrast = 1:3), "one weight for each")
expect_error(analyse_regions(betas, transform(sheet, age = replace(age, 3, NA)), design = ~ age + group), "row 3")

# Given regions count from 1, and get their sites' mean difference.
given <- data.frame(chrom = betas$chrom[2], start = betas$pos[2], end = betas$pos[5], name = "007")
means <- tapply(colMeans(betas[2:5, sheet$sample]), sheet$group, mean)
scored <- quiet(regions(betas, sheet, regions = given, smooth = 1))
expect_equal(scored[c("sites", "name")], data.frame(sites = 4, name = "007"))
expect_equal(scored$observed, unname(means["case"] - means["control"]), tolerance = 1e-6, check.attributes = FALSE)
if (requireNamespace("GenomicRanges", quietly = TRUE)) {
  expect_equal(quiet(regions(betas, sheet, regions = GenomicRanges::makeGRangesFromDataFrame(given)))$sites, 4)
}

command("simulate", "changepoints", "--rows", 400, "--out", at("copies"))
copies <- quiet(analyse_changepoints(read.delim(at("copies/log2.tsv")), min_change = 0.3))
expect_tables(copies, "segments", "changepoints", at("copies/log2.tsv"), "--min-change", 0.3)

command("simulate", "recurrent", "--out", at("cohort"))
peaks <- quiet(analyse_recurrent(read.delim(at("cohort/cohort.seg")), level = 0.8, permutations = 199))
expect_tables(peaks, "peaks", "recurrent", at("cohort/cohort.seg"), "--level", 0.8, "--permutations", 199)

command("simulate", "loci", "--rows", 10000, "--out", at("scan"))
scan <- read.delim(at("scan/gwas.tsv"))
listed <- quiet(analyse_signs(scan, genes = read.delim(at("scan/genes.tsv")), window = 1e5))
expect_tables(listed, "loci", "signs", at("scan/gwas.tsv"), "--genes", at("scan/genes.tsv"), "--window", "100000")
expect_identical(quiet(loci(scan, genes = at("scan/genes.tsv"), window = 1e5)), listed$table)
expect_error(quiet(loci(data.frame(estimate = 1:3, se = 1))), "position", class = "gpusel_error")

command("simulate", "clusters", "--out", at("brain"))
images <- at("brain/subjects.nii.gz")
brain <- quiet(analyse_clusters(images, voxel_p = 0.002, permutations = 199))
expect_tables(brain, "findings", "clusters", images, "--voxel-p", 0.002, "--permutations", 199)
expect_true(file.exists(brain$files[["t.nii.gz"]]))
groups <- rep_len(c("a", "b"), brain$record$counts$samples)
write.csv(data.frame(group = groups), at("groups.csv"), row.names = FALSE)
command("clusters", images, "--samples", at("groups.csv"), "--voxel-p", 0.05, "--permutations", 99, "--out", at("two"))
compared <- quiet(clusters(images, groups, voxel_p = 0.05, permutations = 99))
expect_true(nrow(compared) > 0 && identical(compared, read_result(at("two"), "clusters")))

# A folder of an earlier release states no types.
dir.create(at("old"))
writeLines(c("chrom\tstart\tselected", "1\t5\ttrue"), at("old/regions.tsv"))
expect_identical(read_result(at("old"), "regions"), data.frame(chrom = "1", start = 5L, selected = TRUE))
unlink(folder, recursive = TRUE)
