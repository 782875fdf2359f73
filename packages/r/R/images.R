# Clusters in subjects' brain images.

clusters <- function(data, samples = NULL, ..., table = "clusters") {
  run_clusters(data, samples, list(...), one_table(table, FALSE))
}

run_clusters <- function(data, samples, options, read) {
  if (!is_path(data)) refuse("data must be the path of a 4-D image, or of a folder of images")
  if (!is.null(samples) && !is_path(samples)) {
    in_order <- is.null(dim(samples)) && is.atomic(samples) && is.null(names(samples))
    samples <- if (in_order) data.frame(group = samples) else as_sheet(samples, NULL)
  }
  with_scratch(function(folder) read(run_comparison("clusters", data, samples, options, folder)))
}
