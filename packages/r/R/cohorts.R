# What recurs in a cohort of tumours.

recurrent <- function(data, samples = NULL, ..., table = "peaks", granges = FALSE) {
  run_recurrent(data, samples, list(...), one_table(table, granges))
}

run_recurrent <- function(data, samples, options, read) {
  with_scratch(function(folder) {
    input <- if (is_path(data)) data else write_frame(as_frame(data), folder, "segments.tsv")
    if (!is.null(samples) && !is_path(samples)) samples <- as_sheet(samples, NULL)
    results <- run_tool("recurrent", input, files_for(c(list(samples = samples), options), folder), folder)
    if (is.data.frame(samples)) check_order(as.list(samples), options, results)
    read(results)
  })
}
