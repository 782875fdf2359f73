# Finds the tool and runs it.

gpusel_tool <- function() {
  wanted <- Sys.getenv("GPUSEL")
  if (!nzchar(wanted)) wanted <- "gpusel"
  found <- unname(Sys.which(wanted))
  if (!nzchar(found)) {
    refuse(
      "The tool '", wanted, "' was not found. Unpack a GpuSelective archive and put its bin folder on the PATH, ",
      "or run tools/install FOLDER in a clone. The variable GPUSEL can also give its path."
    )
  }
  found
}

refuse <- function(...) stop(errorCondition(paste0(...), class = "gpusel_error"))

# Calls work(folder) with a folder that lasts as long as the call.
with_scratch <- function(work) {
  folder <- tempfile("gpusel-")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  work(normalizePath(folder, winslash = "/"))
}

# Returns the folder of results, which is in the scratch folder unless the options name one.
run_tool <- function(command, input, options, folder) {
  kept <- !is.null(options[["out"]])
  options[["out"]] <- if (kept) path.expand(options[["out"]]) else file.path(folder, "results")
  log_file <- file.path(folder, "log")
  input <- path.expand(input)
  if (startsWith(input, "-")) input <- file.path(".", input)
  arguments <- c(command, input, as_arguments(command, options))

  # The tool reads its arguments as UTF-8, and R would pass them in the locale's encoding.
  arguments <- enc2utf8(arguments)
  if (.Platform$OS.type == "unix") Encoding(arguments) <- "unknown"
  code <- system2(gpusel_tool(), shQuote(arguments), stdout = FALSE, stderr = log_file)

  log <- gsub(paste0(folder, "/"), "", readLines(log_file, encoding = "UTF-8", warn = FALSE), fixed = TRUE)
  failure <- cumsum(startsWith(log, "error: ")) > 0
  warned <- startsWith(log, "warning: ")
  told <- log[!failure & !warned & (kept | !startsWith(log, "Wrote "))]
  if (length(told) > 0) message(paste(told, collapse = "\n"))
  for (line in log[warned]) warning(warningCondition(sub("^warning: ", "", line), class = "gpusel_warning"))
  if (any(failure)) refuse(sub("^error: ", "", paste(log[failure], collapse = "\n")))
  if (code != 0) refuse("gpusel ended with the code ", code)
  options[["out"]]
}

as_arguments <- function(command, options) {
  if (!all(nzchar(names(options)))) refuse("Every option needs a name, as in fdr = 0.1")
  one <- function(name, value) {
    option <- paste0("--", gsub("[_.]", "-", name))
    if (is.null(value)) return(character())
    if ((isTRUE(value) || isFALSE(value)) && !takes_label(command, option)) return(option[value])
    text <- if (is.numeric(value)) sprintf("%.15g", value) else as.character(value)
    if (any(startsWith(text, "~"), na.rm = TRUE) && takes_path(command, option)) text <- path.expand(text)
    paste0(option, "=", paste(text, collapse = ","))
  }
  unlist(Map(one, names(options), options), use.names = FALSE)
}
