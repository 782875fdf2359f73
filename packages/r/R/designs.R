# Formulas, model matrices and contrasts, as the tool's --design and --contrast.

# Runs a command that compares samples, and returns its folder. `frame` holds the data, if they are in memory.
run_comparison <- function(command, input, samples, options, folder, frame = NULL) {
  options <- with_design(options, samples, frame)
  sheet <- if (is.data.frame(samples)) as.list(samples) else list()
  files <- files_for(c(list(samples = samples), with_factors(sheet, options)), folder)
  results <- run_tool(command, input, files, folder)
  check_order(sheet, options, results)
  results
}

with_design <- function(options, sheet, frame) {
  design <- options[["design"]]
  if (inherits(design, "formula")) design <- model_matrix(design, sheet)
  if (!is.matrix(design) && !is.data.frame(design)) {
    return(options)
  }
  if (is.null(colnames(design))) colnames(design) <- paste0("x", seq_len(ncol(design)))
  options[["contrast"]] <- contrast_text(options[["contrast"]], design)
  rownames(design) <- design_rows(design, sheet, frame)
  options[["design"]] <- design
  options
}

# The samples that the rows are, or NULL if they are the sheet's, in order.
design_rows <- function(design, sheet, frame) {
  rows <- rownames(design)

  # model.matrix copies a sheet's row names, which need not be the samples' names.
  if (is.data.frame(sheet) && identical(rows, row.names(sheet))) {
    return(NULL)
  }
  is_named <- !is.null(rows) && !identical(rows, as.character(seq_len(nrow(design))))
  if (any(is_named, !is.null(sheet), is.null(frame))) {
    return(rows)
  }
  columns <- value_names(frame)
  if (nrow(design) != length(columns)) {
    refuse("design has ", nrow(design), " rows, but data has ", length(columns), " columns of values")
  }
  columns
}

model_matrix <- function(formula, sheet) {
  if (!is.data.frame(sheet)) refuse("A formula needs samples as a data frame")
  if (length(formula) != 2) refuse("The formula has only a right side, as in ~ age + group")

  # R would take an absent column from the caller's variables, in whatever order those are.
  absent <- setdiff(all.vars(formula), c(names(sheet), "."))
  if (length(absent) > 0) refuse("samples has no column ", toString(absent), ". It has ", toString(names(sheet)))
  model <- stats::model.frame(formula, sheet, na.action = stats::na.pass, drop.unused.levels = TRUE)
  if (anyNA(model)) {
    refuse(
      "samples lacks a value of ", toString(names(Filter(anyNA, model))), " in row ",
      toString(which(!stats::complete.cases(model))), ". Take those rows out"
    )
  }
  stats::model.matrix(formula, model)
}

quoted <- function(names) paste0("`", names, "`")

# A contrast is a column's name, a formula over the names as text, or a weight for each column.
contrast_text <- function(contrast, design) {
  if (is.null(contrast)) contrast <- last_term(design)
  if (is.numeric(contrast)) {
    return(weights_text(contrast, colnames(design)))
  }
  if (identical(contrast %in% colnames(design), TRUE)) quoted(contrast) else contrast
}

# Without an intercept, or with a last term of several columns, no one coefficient is plainly the effect.
last_term <- function(design) {
  terms <- attr(design, "assign")
  if (ncol(design) > 1 && (!0 %in% terms || sum(terms == max(terms)) > 1)) {
    refuse("Give contrast, over the design's columns: ", toString(quoted(colnames(design))))
  }
  colnames(design)[ncol(design)]
}

weights_text <- function(weights, columns) {
  named <- rownames(as.matrix(weights))
  if (is.null(named)) named <- columns
  if (any(NCOL(weights) > 1, anyNA(weights), length(weights) != length(named))) {
    refuse("contrast must be one weight for each of the design's columns: ", toString(quoted(columns)))
  }

  # makeContrasts renames the intercept.
  if (!"Intercept" %in% columns) named[named == "Intercept"] <- "(Intercept)"
  numbers <- vapply(c(weights), format, "", digits = 17, scientific = FALSE)
  paste(paste(numbers, "*", quoted(named))[c(weights) != 0], collapse = " + ")
}
