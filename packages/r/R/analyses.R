# Regions, changepoints and signs. Named arguments follow the dots, so that no option is taken for one.

findings <- function(data, samples = NULL, ..., positions = NULL, assay = NULL, granges = FALSE) {
  run_regions(data, samples, positions, assay, list(...), one_table("findings", granges))
}

regions <- function(data, samples = NULL, ..., positions = NULL, assay = NULL, granges = FALSE) {
  run_regions(data, samples, positions, assay, list(...), one_table("regions", granges))
}

changepoints <- function(data, ..., positions = NULL, assay = NULL, granges = FALSE) {
  run_changepoints(data, positions, assay, list(...), one_table("changepoints", granges))
}

copy_segments <- function(data, ..., positions = NULL, assay = NULL, granges = FALSE) {
  run_changepoints(data, positions, assay, list(...), one_table("segments", granges))
}

signs <- function(data, ..., granges = FALSE) {
  run_signs(data, list(...), one_table("signs", granges))
}

run_signs <- function(data, options, read) {
  with_scratch(function(folder) {
    input <- if (is_path(data)) data else write_frame(with_ids(as_frame(data)), folder, "data.tsv", "id")
    read(run_tool("signs", input, files_for(options, folder), folder))
  })
}

run_regions <- function(data, samples, positions, assay, options, read) {
  with_scratch(function(folder) {
    if (is_experiment(data)) {
      if (is.null(samples)) samples <- SummarizedExperiment::colData(data)
      if (is.null(positions)) positions <- experiment_positions(data)
    }
    if (!is.null(positions) && !is_path(positions)) positions <- as_positions(positions, ends = FALSE)

    if (is_experiment(data) && is.null(assay) && has_counts(data)) {
      input <- file.path(folder, "data")
      samples <- write_counts(data, samples, positions, input)
      positions <- frame <- NULL
    } else {
      if (is_experiment(data)) data <- experiment_values(data, assay)
      frame <- if (!is_path(data)) as_frame(data)
      if (!is.null(samples) && !is_path(samples)) samples <- as_sheet(samples, frame)
      if (is.data.frame(positions) && !is.null(frame) && !joins_by_name(frame, positions)) {
        frame <- with_positions(frame, positions)
        positions <- NULL
      }
      input <- if (is.null(frame)) data else write_frame(frame, folder, "data.tsv", "probe")
    }
    read(run_comparison("regions", input, samples, c(list(positions = positions), options), folder, frame))
  })
}

# The tool matches probes to a table that names them, in its row names or in a further column.
joins_by_name <- function(frame, positions) {
  names_probes <- is_named(positions) || ncol(positions) > length(c("chrom", "pos"))
  names_probes && (is_named(frame) || !all(vapply(frame, is.numeric, logical(1))))
}

run_changepoints <- function(data, positions, assay, options, read) {
  with_scratch(function(folder) {
    if (is_experiment(data)) {
      if (is.null(positions)) positions <- experiment_positions(data)
      data <- experiment_values(data, assay)
    }
    if (!is.null(positions) && (is_path(data) || is_path(positions))) refuse("positions is for data in memory, and must be a data frame or GRanges")
    if (!is_path(data)) {
      frame <- as_frame(data)
      if (!is.null(positions)) frame <- with_positions(frame, as_positions(positions, ends = TRUE))

      # The tool would guess that bins which start at 0 or share edges count from 0. GRanges never do.
      if (inherits(positions, "GRanges") && is.null(options[["first_base"]])) options[["first_base"]] <- 1
      data <- write_frame(frame, folder, "data.tsv")
    }
    read(run_tool("changepoints", data, files_for(options, folder), folder))
  })
}
