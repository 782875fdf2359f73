\name{analyse_signs}
\alias{analyse_signs}
\alias{loci}
\title{Loci and effects of sure sign, as one result}
\description{
Selects the effects whose sign is sure, with intervals that allow for that. Where they have positions, as in a GWAS, it
also lists their loci, with effects corrected for the winner's curse.
}
\usage{
analyse_signs(data, ..., fcr = NULL, min_effect = NULL, tested = NULL,
  genes = NULL, window = NULL, replication_ratio = NULL, mask = NULL,
  df = NULL, out = NULL, granges = FALSE)
loci(data, ..., granges = FALSE)
}
\arguments{
  \item{data}{The data, as for \code{\link{signs}}.}
  \item{...}{Any other option of \code{gpusel signs --help-all}.}
  \item{fcr}{The false coverage rate.}
  \item{min_effect}{Select only effects that are surely larger than this.}
  \item{tested}{How many items were tested, if the data are only the top hits.}
  \item{genes}{Genes to name: a file, a data frame or named \code{GRanges}.}
  \item{window}{How many bases a locus reaches from its lead variant.}
  \item{replication_ratio}{The size of a planned replication, as a multiple of this study's.}
  \item{mask}{For a map, the path of its mask.}
  \item{df}{The degrees of freedom of t statistics.}
  \item{out}{A folder to keep the files in. Without one they last until R ends.}
  \item{granges}{Whether the result's \code{table} is \code{GRanges}.}
}
\value{
A \code{\link{gpusel_result}}, whose \code{table} is the loci or, without positions, every item. \code{loci} returns
only the table of loci.
}
\examples{
if (nzchar(Sys.which("gpusel"))) {
  analyse_signs(data.frame(estimate = c(4.2, -0.3, 0.8, -3.9), se = 1))
}
}
