\name{findings}
\alias{findings}
\alias{regions}
\title{Differentially methylated regions}
\description{
Finds stretches where methylation differs between groups. \code{findings} is the list to publish, with its false
discovery rate controlled and its effects corrected for having been picked. \code{regions} has every region that passed
the threshold. Each runs the analysis: \code{\link{analyse_regions}} gives both tables, and the report, from one run.
}
\usage{
findings(data, samples = NULL, ..., positions = NULL, assay = NULL, granges = FALSE)
regions(data, samples = NULL, ..., positions = NULL, assay = NULL, granges = FALSE)
}
\arguments{
  \item{data}{Betas, with a row for each site and a column for each sample: a matrix, a data frame, a
    \code{SummarizedExperiment} or a file. Or read counts: a folder, or an experiment with the assays \code{M} and \code{Cov}.}
  \item{samples}{A sample sheet, as a data frame or a file; or the group of each column. By default, an experiment's
    \code{colData}. The order of a factor's levels is not used: give \code{case}.}
  \item{...}{The tool's options: \code{max_gap = 500} is \code{--max-gap 500}, \code{TRUE} gives a flag, and a vector is
    joined by commas. \code{out} keeps the report and every table in a folder; see \code{\link{read_result}}.}
  \item{positions}{Unless \code{data} has them: a data frame of \code{chrom} and \code{pos}, \code{GRanges} or a manifest.
    Rows are matched by name where both have names, and otherwise in order.}
  \item{assay}{Which assay of an experiment to use. By default its read counts, its only one, or the one called beta.}
  \item{granges}{Whether to return \code{GRanges} in place of a data frame.}
}
\value{
The table \file{findings.tsv}, strongest first, or \file{regions.tsv}, in genome order.
}
\examples{
if (nzchar(Sys.which("gpusel"))) {
  set.seed(1)
  betas <- matrix(rnorm(500 * 12, 0.4, 0.05), 500)
  betas[101:110, 7:12] <- betas[101:110, 7:12] + 0.3
  groups <- rep(c("control", "case"), each = 6)
  findings(betas, groups, positions = data.frame(chrom = "chr1", pos = 100 * 1:500))
}
}
