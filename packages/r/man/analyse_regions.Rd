\name{analyse_regions}
\alias{analyse_regions}
\title{Differentially methylated regions, as one result}
\description{
Finds stretches where methylation differs, with the false discovery rate controlled and the effects corrected for having
been picked. One run gives the findings, every other table, a methods paragraph and the report.
}
\usage{
analyse_regions(data, samples = NULL, ..., design = NULL, contrast = NULL,
  group = NULL, case = NULL, control = NULL, adjust = NULL, pair = NULL,
  donor = NULL, positions = NULL, genes = NULL, threshold = NULL, fdr = NULL,
  out = NULL, assay = NULL, granges = FALSE)
}
\arguments{
  \item{data, samples, positions, assay}{The data, as for \code{\link{findings}}.}
  \item{...}{Any other option of \code{gpusel regions --help-all}: \code{max_gap = 500} is \code{--max-gap 500}.}
  \item{design}{In place of \code{group}, \code{case} and \code{control}: a formula over the columns of \code{samples},
    such as \code{~ age + group}; a model matrix; or a file.}
  \item{contrast}{The effect. With \code{design}: a column's name, text such as \code{"groupb - groupa"}, or weights,
    such as those of limma's \code{makeContrasts}. By default it is the last term, if that is one column and the model
    has an intercept. Without \code{design}: text over the levels of \code{group}.}
  \item{group}{The column of \code{samples} to compare by. A numeric one gives a slope.}
  \item{case, control}{The effect is the level \code{case} minus the level \code{control}.}
  \item{adjust}{Columns to adjust for.}
  \item{pair}{A column, such as the patient, within whose values samples are compared.}
  \item{donor}{A column whose values mark samples that are not independent.}
  \item{genes}{Genes to name: a file, a data frame or named \code{GRanges}.}
  \item{threshold}{The least effect at each site of a region, or \code{"auto"}.}
  \item{fdr}{The false discovery rate.}
  \item{out}{A folder to keep the files in. Without one they last until R ends.}
  \item{granges}{Whether the result's \code{table} is \code{GRanges}.}
}
\details{
An option left \code{NULL} has the tool's default.
}
\value{
A \code{\link{gpusel_result}}, whose \code{table} is the findings.
}
\examples{
if (nzchar(Sys.which("gpusel"))) {
  set.seed(1)
  betas <- matrix(rnorm(500 * 12, 0.4, 0.05), 500)
  betas[101:110, 7:12] <- betas[101:110, 7:12] + 0.3
  sheet <- data.frame(tissue = rep(c("normal", "tumour"), each = 6), age = runif(12, 40, 80))
  places <- data.frame(chrom = "chr1", pos = 100 * 1:500)
  analyse_regions(betas, sheet, design = ~ age + tissue, positions = places)
}
}
