# What the tool states of its options and its tables, so that the package need not list them.

run_record <- function(out) {
  path <- file.path(out, "run.json")
  if (file.exists(path)) jsonlite::read_json(path)
}

# "text", "flag", "whole" or "number" for each column, or "" where its cells must tell.
column_types <- function(out, file, columns) {
  stated <- unlist(run_record(out)$tables[[file]])
  if (is.null(stated)) stated <- unstated_types
  types <- unname(stated[columns])
  replace(types, is.na(types), "")
}

# Releases up to 0.2.0 stated no types, and wrote these columns.
unstated_types <- c(
  vapply(
    c(
      "sample", "chrom", "id", "direction", "sign", "status", "call", "genes", "promoters", "probes", "effect_allele",
      "allows", "variable"
    ),
    function(name) "text", ""
  ),
  selected = "flag", finding = "flag", significant = "flag"
)

options_by_tool <- new.env()

# The table of `gpusel options`. It costs a start of the tool, so it is asked for once, and only when needed.
tool_options <- function() {
  tool <- gpusel_tool()
  if (is.null(options_by_tool[[tool]])) {
    lines <- suppressWarnings(system2(tool, "options", stdout = TRUE, stderr = FALSE))
    if (length(lines) == 0) refuse("The tool at ", tool, " is older than this package. Install the two together")
    options_by_tool[[tool]] <- utils::read.delim(text = lines, colClasses = "character")
  }
  options_by_tool[[tool]]
}

option_kind <- function(command, option) {
  known <- tool_options()
  known$kind[known$analysis == command & paste0("--", known$option) == option]
}

# A level may be called TRUE. Elsewhere a logical value sets a flag.
takes_label <- function(command, option) any(option_kind(command, option) %in% c("level", "text", "samples"))

# No shell sees a path, so its leading ~ has to be expanded here.
takes_path <- function(command, option) any(option_kind(command, option) %in% c("file", "samples"))
