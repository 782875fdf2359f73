# Data frames to the tool's files, and back.

read_result <- function(out, table, granges = FALSE) {
  path <- file.path(out, paste0(table, ".tsv"))
  if (!file.exists(path)) {
    others <- sub("[.]tsv$", "", list.files(out, "[.]tsv$"))
    refuse("The run wrote no table '", table, "'. It has: ", if (length(others) > 0) toString(others) else "none")
  }
  frame <- utils::read.delim(path, colClasses = "character", check.names = FALSE, na.strings = character(), encoding = "UTF-8")
  frame[] <- Map(typed, frame, names(frame), column_types(out, basename(path), names(frame)))
  if (granges) as_granges(frame) else frame
}

typed <- function(cells, name, type) {
  # Every row has a sample, so there NA is a name.
  if (name != "sample") cells[cells == "NA"] <- NA

  # An apostrophe keeps a spreadsheet from running a name.
  if (type == "text") return(sub("^'(?=\\s*[=+@-].)", "", cells, perl = TRUE))
  if (type == "flag") return(cells == "true")
  if (type == "number" || all(is.na(cells))) as.numeric(cells) else utils::type.convert(cells, as.is = TRUE)
}

is_path <- function(x) is.character(x) && length(x) == 1 && is.null(dim(x))

# Whether the row names say something, rather than counting rows.
is_named <- function(frame) is.character(attr(frame, "row.names"))

# Keeps row names that are whole numbers, such as Entrez ids, unless they count the rows or a column names them.
with_ids <- function(frame) {
  ids <- c("id", "snp", "rsid", "variant_id", "marker", "name", "probe", "gene", "gene_id", "term", "feature")
  has_names <- any(tolower(names(frame)) %in% ids) || (length(frame) > 0 && !is.numeric(frame[[1]]))
  if (!has_names && .row_names_info(frame) > 0) row.names(frame) <- row.names(frame)
  frame
}

# Columns without names become sample_1, sample_2 and so on.
as_frame <- function(x) {
  if (inherits(x, "GRanges")) return(ranges_frame(x))
  if (is.null(dim(x)) && is.atomic(x)) x <- as.matrix(x)
  if (is.null(colnames(x)) && !is.list(x)) colnames(x) <- paste0("sample_", seq_len(ncol(x)))
  as.data.frame(x, optional = TRUE)
}

# Numbers keep every digit. Row names become the first column, unless names_as is NULL.
write_frame <- function(frame, folder, name, names_as = NULL) {
  columns <- Filter(is.atomic, as.list(frame))
  if (!is.null(names_as) && is_named(frame) && !names_as %in% names(frame)) {
    columns <- c(structure(list(row.names(frame)), names = names_as), columns)
  }
  path <- file.path(folder, name)
  connection <- file(path, "wb")
  on.exit(close(connection))
  writeLines(paste(as_cells(names(columns)), collapse = "\t"), connection, useBytes = TRUE)

  # As text, a whole matrix would take ten times its memory.
  rows_at_once <- ceiling(1e6 / length(columns))
  for (rows in split(seq_len(nrow(frame)), (seq_len(nrow(frame)) - 1) %/% rows_at_once)) {
    cells <- lapply(unname(columns), function(column) as_cells(column[rows]))
    writeLines(do.call(paste, c(cells, sep = "\t")), connection, useBytes = TRUE)
  }
  path
}

as_cells <- function(values) {
  if (is.numeric(values)) {
    # Fifteen digits are enough for most, and keep 0.1 as it was written.
    text <- sprintf("%.15g", values)
    inexact <- which(is.finite(values))
    inexact <- inexact[as.numeric(text[inexact]) != values[inexact]]
    text[inexact] <- sprintf("%.17g", values[inexact])
    return(text)
  }
  text <- enc2utf8(as.character(values))
  quoted <- grepl("[\"\t\r\n]", text)
  text[quoted] <- paste0("\"", gsub("\"", "\"\"", text[quoted], fixed = TRUE), "\"")
  text[is.na(text)] <- "NA"
  text
}

# Writes each option that is a table, such as genes, and names its file in its place.
files_for <- function(options, folder) {
  one <- function(value, name) {
    if (!(is.data.frame(value) || (name == "design" && is.matrix(value)) || isS4(value))) return(value)
    names_as <- switch(name, samples = , design = "sample", genes = "symbol", "probe")
    write_frame(as_frame(value), folder, paste0(name, ".tsv"), names_as)
  }
  if (is.null(names(options))) options else Map(one, options, names(options))
}

# Puts one place before each row: by name if both have names, and otherwise in order.
with_positions <- function(frame, positions) {
  if (is_named(frame) && is_named(positions)) {
    rows <- match(row.names(frame), row.names(positions))
    if (anyNA(rows)) refuse("positions lacks ", sum(is.na(rows)), " of the rows of data, such as '", row.names(frame)[is.na(rows)][1], "'")
    positions <- positions[rows, , drop = FALSE]
  }
  if (nrow(positions) != nrow(frame)) refuse("positions has ", nrow(positions), " rows, but data has ", nrow(frame))
  structure(c(positions, frame), class = "data.frame", row.names = attr(frame, "row.names"))
}

# A sample sheet, from one or from the group of each column. `frame` is NULL where data are a file.
as_sheet <- function(samples, frame) {
  if (is.atomic(samples) && is.null(dim(samples))) {
    if (!is.null(names(samples))) return(data.frame(sample = names(samples), group = samples, row.names = NULL))
    if (is.null(frame)) refuse("data is a file, so samples must name them")
    return(in_order(data.frame(group = samples), value_names(frame)))
  }
  sheet <- as_frame(samples)
  unnamed <- !is.null(frame) && all(grepl("^sample_[0-9]+$", value_names(frame)))
  matched <- any(c(row.names(sheet), unlist(lapply(sheet, as.character))) %in% names(frame))
  if (unnamed && !matched) in_order(sheet, value_names(frame)) else sheet
}

in_order <- function(sheet, names) {
  if (nrow(sheet) != length(names)) refuse("samples has ", nrow(sheet), " entries, but data has ", length(names), " columns of values")
  sheet[["sample"]] <- names
  sheet
}

value_names <- function(frame) {
  places <- c("id", "probe", "chrom", "chr", "chromosome", "pos", "position", "start", "end")
  names(frame)[vapply(frame, is.numeric, logical(1)) & !tolower(names(frame)) %in% places]
}
