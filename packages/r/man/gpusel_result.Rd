\name{gpusel_result}
\alias{gpusel_result}
\alias{print.gpusel_result}
\alias{as.data.frame.gpusel_result}
\title{The result of an analysis}
\description{
What \code{\link{analyse_regions}} and its like return. It prints as a summary with its strongest rows.
}
\usage{
\method{print}{gpusel_result}(x, ...)
\method{as.data.frame}{gpusel_result}(x, ...)
}
\arguments{
  \item{x}{A result.}
  \item{...}{Not used.}
}
\value{
A result is a list of:
  \item{analysis}{The command that ran.}
  \item{table}{The list to publish, which \code{as.data.frame} also gives.}
  \item{tables}{Every table of the run, by name.}
  \item{description, summary, warnings}{What was compared, what was found, and what to beware of.}
  \item{methods, references}{A paragraph for a paper, and the papers behind it.}
  \item{report}{The path of the report, for \code{\link[utils]{browseURL}}.}
  \item{files}{The path of every file, such as a map, by name.}
  \item{record}{\file{run.json}: every option, input and count.}
}
