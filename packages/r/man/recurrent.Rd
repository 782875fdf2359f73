\name{recurrent}
\alias{recurrent}
\title{Recurrent gains and losses}
\description{
Finds the broad and focal peaks of a cohort of segmented tumours, with one family-wise error rate, and corrects each
one's frequency for its having been a peak. It also compares two groups, and calls genes and arms.
}
\usage{
recurrent(data, samples = NULL, ..., table = "peaks", granges = FALSE)
}
\arguments{
  \item{data}{Segments: a data frame, such as that of \code{\link{copy_segments}} or of DNAcopy; a \file{.seg} file; or
    a folder of them.}
  \item{samples}{To compare two groups: a sheet, as a data frame or a file; or a vector of groups, named by sample.}
  \item{...}{The tool's options: \code{min_change = 0.3} is \code{--min-change 0.3}. \code{out} keeps the report and
    every table in a folder; see \code{\link{read_result}}.}
  \item{table}{\code{"peaks"}; \code{"differences"}, with \code{samples}; \code{"genes"}, with the option \code{genes};
    or \code{"arms"}.}
  \item{granges}{Whether to return peaks or differences as \code{GRanges} in place of a data frame.}
}
\value{
That table.
}
\examples{
\dontrun{
recurrent("cohort.seg", genes = "genes.gtf")
}
}
