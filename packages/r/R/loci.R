# The loci of an association scan.

loci <- function(data, ..., granges = FALSE) {
  run_signs(data, list(..., table = "loci"), one_table(NULL, granges))
}
