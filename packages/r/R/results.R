# One run as one object: its tables, its words and its report.

# Reads a run's table of this name or, for NULL, its list to publish.
one_table <- function(table, granges) {
  function(out) read_result(out, if (is.null(table)) run_record(out)$main_table else table, granges)
}

# Calls run(options, read) with the arguments of the function that called this one, but for those that it reads
# itself. Without `out` the files last as long as the session.
whole_result <- function(others, granges, run) {
  usual <- setdiff(names(formals(sys.function(-1))), c("data", "samples", "...", "positions", "assay", "granges"))
  options <- c(others, Filter(Negate(is.null), mget(usual, envir = parent.frame())))
  if (is.null(options[["out"]])) options[["out"]] <- tempfile("gpusel-result-")
  run(options, function(out) as_result(normalizePath(out, winslash = "/"), granges))
}

# Beside a user's own samples.tsv, the run's is samples.gpusel.tsv.
table_name <- function(stem) sub("[.]gpusel$", "", stem)

as_result <- function(out, granges) {
  record <- run_record(out)
  stems <- sub("[.]tsv$", "", names(record$tables))
  tables <- structure(lapply(stems, read_result, out = out), names = table_name(stems))
  files <- vapply(record$files, function(file) file$name, "")
  record$main_table <- table_name(record$main_table)
  main <- tables[[record$main_table]]
  structure(
    list(
      analysis = record$command,
      table = if (granges) as_granges(main) else main,
      tables = tables,
      description = record$description,
      summary = record$summary,
      warnings = as.character(record$warnings),
      methods = record$methods,
      references = as.character(record$references),
      report = file.path(out, "report.html"),
      files = structure(file.path(out, files), names = files),
      record = record
    ),
    class = "gpusel_result"
  )
}

print.gpusel_result <- function(x, ...) {
  shown <- 6
  paragraphs <- c(x$description, strsplit(x$summary, "\n")[[1]], sprintf("Warning: %s", x$warnings))
  writeLines(c(strwrap(paragraphs, exdent = 2), "", paste0("$table, the ", x$record$main_table, ":")))
  print(utils::head(x$table, shown), digits = 3)
  if (NROW(x$table) > shown) writeLines(paste("and", NROW(x$table) - shown, "more rows"))
  writeLines(c("", paste("$tables:", toString(names(x$tables))), "$methods: a paragraph for a paper"))
  writeLines(paste("$report:", x$report))
  invisible(x)
}

as.data.frame.gpusel_result <- function(x, ...) x$tables[[x$record$main_table]]
