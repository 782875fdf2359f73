\name{analyse_changepoints}
\alias{analyse_changepoints}
\alias{analyse_recurrent}
\title{Copy number, as one result}
\description{
\code{analyse_changepoints} segments profiles and calls their gains and losses. \code{analyse_recurrent} finds those
that recur in a cohort's segments.
}
\usage{
analyse_changepoints(data, samples = NULL, ..., positions = NULL,
  normals = NULL, sex = NULL, only = NULL, genes = NULL, min_change = NULL,
  alpha = NULL, level = NULL, out = NULL, assay = NULL, granges = FALSE)
analyse_recurrent(data, samples = NULL, ..., group = NULL, case = NULL,
  control = NULL, genes = NULL, min_change = NULL, fwer = NULL, level = NULL,
  build = NULL, out = NULL, granges = FALSE)
}
\arguments{
  \item{data, positions, assay}{The data, as for \code{\link{changepoints}} or \code{\link{recurrent}}.}
  \item{samples}{A sample sheet, as a data frame or a file.}
  \item{...}{Any other option of the command's \code{--help-all}.}
  \item{normals}{Normal samples on the same bins: files, a folder, or names among the data's samples.}
  \item{sex}{\code{"auto"}, \code{"female"}, \code{"male"}, or a column of \code{samples}.}
  \item{only}{The samples to analyse.}
  \item{genes}{Genes to name: a file, a data frame or named \code{GRanges}.}
  \item{min_change}{The least log ratio that is a gain or a loss.}
  \item{alpha, fwer}{The error rate within a sample, or over a cohort's peaks.}
  \item{level}{The coverage of the intervals.}
  \item{group, case, control}{To compare two groups: a column of \code{samples}, and its two levels.}
  \item{build}{\code{"hg19"} or \code{"hg38"}, for calling arms.}
  \item{out}{A folder to keep the files in. Without one they last until R ends.}
  \item{granges}{Whether the result's \code{table} is \code{GRanges}.}
}
\value{
A \code{\link{gpusel_result}}, whose \code{table} is the segments, or the peaks.
}
\examples{
if (nzchar(Sys.which("gpusel"))) {
  analyse_changepoints(sin(1:100) / 10 + (1:100 > 70))
}
}
