if (inherits(try(gpusel_tool(), silent = TRUE), "try-error")) exit_file("The tool is not installed.")

folder <- tempfile("gpusel test ")
at <- function(...) file.path(folder, ...)
command <- function(...) stopifnot(system2(gpusel_tool(), shQuote(c(...)), stdout = FALSE, stderr = FALSE) == 0)
command("simulate", "recurrent", "--out", folder)
command(
  "recurrent", at("cohort.seg"), "--samples", at("samples.tsv"), "--genes", at("genes.tsv"), "--out", at("expected")
)

# Data frames give the command line's tables.
sheet <- read.delim(at("samples.tsv"))
peaks <- suppressMessages(recurrent(
  read.delim(at("cohort.seg")), setNames(sheet$group, sheet$sample),
  genes = read.delim(at("genes.tsv")), out = at("actual")
))
expect_true("DRIVER1" %in% peaks$genes)
for (table in c("peaks", "differences", "genes", "arms")) {
  expect_identical(read_result(at("actual"), table), read_result(at("expected"), table))
}
expect_identical(suppressMessages(recurrent(at("cohort.seg"), sheet, table = "differences"))$chrom, "chr3")
sheet$group <- factor(sheet$group)
expect_warning(suppressMessages(recurrent(at("cohort.seg"), sheet)), "first level")
unlink(folder, recursive = TRUE)
