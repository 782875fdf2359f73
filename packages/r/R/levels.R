# Keeps the meaning of a factor, which a file of text would lose.

# The options, amended so that no factor is fitted as a number.
with_factors <- function(sheet, options) {
  group <- group_factor(sheet, options)
  if (looks_numeric(group) && nlevels(group) > 2 && !names_levels(options)) {
    refuse(
      "The group is a factor with the levels ", toString(levels(group)),
      ". Choose two with case and control, or make it numeric for a slope"
    )
  }
  listed <- function(name) trimws(unlist(strsplit(as.character(options[[name]]), ",", fixed = TRUE)))
  labels <- Filter(function(name) looks_numeric(sheet[[name]]), listed("adjust"))
  if (length(labels) > 0) options[["categorical"]] <- union(listed("categorical"), labels)
  options
}

# Warns if the tool's own choice of the control is not the factor's first level, which lm would take.
check_order <- function(sheet, options, results) {
  group <- group_factor(sheet, options)
  if (is.null(group) || names_levels(options)) {
    return(invisible())
  }
  first <- enc2utf8(levels(group)[1])
  if (identical(run_record(results)$choices$case, first)) {
    text <- paste0(
      "the effects are ", first, " minus ", levels(group)[2], ", although '", first,
      "' is the factor's first level. Give case to settle it"
    )
    warning(warningCondition(text, class = "gpusel_warning"))
  }
}

names_levels <- function(options) any(lengths(options[c("case", "control", "contrast", "design")]) > 0)

# The column of groups, if it is a factor. The tool finds it whatever its case.
group_factor <- function(sheet, options) {
  wanted <- tolower(c(options[["group"]], "group")[1])
  column <- sheet[[match(wanted, tolower(names(sheet)))]]
  if (is.factor(column)) droplevels(column)
}

looks_numeric <- function(column) is.factor(column) && !anyNA(suppressWarnings(as.numeric(levels(column))))
