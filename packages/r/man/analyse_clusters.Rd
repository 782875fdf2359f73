\name{analyse_clusters}
\alias{analyse_clusters}
\alias{clusters}
\title{Brain clusters, as one result}
\description{
Finds clusters in subjects' images, with an error rate over the whole brain, and effects corrected for having been picked.
}
\usage{
analyse_clusters(data, samples = NULL, ..., mask = NULL, design = NULL,
  contrast = NULL, group = NULL, case = NULL, control = NULL, adjust = NULL,
  pair = NULL, donor = NULL, voxel_p = NULL, fwer = NULL, atlas = NULL,
  atlas_names = NULL, out = NULL)
clusters(data, samples = NULL, ..., table = "clusters")
}
\arguments{
  \item{data}{The path of a 4-D NIfTI image, or of a folder with an image for each subject.}
  \item{samples}{A sample sheet, as a data frame or a file; or the group of each volume, in order. Without one, the
    subjects' mean is tested against 0.}
  \item{...}{Any other option of \code{gpusel clusters --help-all}.}
  \item{mask}{The path of an image that is 0 outside the brain.}
  \item{design, contrast, group, case, control, adjust, pair, donor}{What is compared, as for
    \code{\link{analyse_regions}}.}
  \item{voxel_p}{The two-sided p-value that a voxel must reach to join a cluster.}
  \item{fwer}{The family-wise error rate.}
  \item{atlas, atlas_names}{The paths of an image of labels, and of their names.}
  \item{out}{A folder to keep the files in. Without one they last until R ends.}
  \item{table}{\code{"clusters"}, \code{"findings"}, \code{"peaks"} or \code{"subjects"}.}
}
\value{
A \code{\link{gpusel_result}}, whose \code{table} is the findings, and whose \code{files} hold the maps. \code{clusters}
returns only one table.
}
\examples{
\dontrun{
analyse_clusters("subjects.nii.gz", mask = "mask.nii.gz")
}
}
