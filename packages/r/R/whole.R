# Each analysis as one call with one result. The named options are those of its command's --help, which a test holds.

analyse_regions <- function(data, samples = NULL, ..., design = NULL, contrast = NULL, group = NULL, case = NULL,
                            control = NULL, adjust = NULL, pair = NULL, donor = NULL, positions = NULL, genes = NULL,
                            threshold = NULL, fdr = NULL, out = NULL, assay = NULL, granges = FALSE) {
  whole_result(list(...), granges, function(options, read) run_regions(data, samples, positions, assay, options, read))
}

analyse_changepoints <- function(data, samples = NULL, ..., positions = NULL, normals = NULL, sex = NULL, only = NULL,
                                 genes = NULL, min_change = NULL, alpha = NULL, level = NULL, out = NULL, assay = NULL,
                                 granges = FALSE) {
  whole_result(list(..., samples = samples), granges, function(options, read) {
    run_changepoints(data, positions, assay, options, read)
  })
}

analyse_recurrent <- function(data, samples = NULL, ..., group = NULL, case = NULL, control = NULL, genes = NULL,
                              min_change = NULL, fwer = NULL, level = NULL, build = NULL, out = NULL, granges = FALSE) {
  whole_result(list(...), granges, function(options, read) run_recurrent(data, samples, options, read))
}

analyse_signs <- function(data, ..., fcr = NULL, min_effect = NULL, tested = NULL, genes = NULL, window = NULL,
                          replication_ratio = NULL, mask = NULL, df = NULL, out = NULL, granges = FALSE) {
  whole_result(list(...), granges, function(options, read) run_signs(data, options, read))
}

analyse_clusters <- function(data, samples = NULL, ..., mask = NULL, design = NULL, contrast = NULL, group = NULL,
                             case = NULL, control = NULL, adjust = NULL, pair = NULL, donor = NULL, voxel_p = NULL,
                             fwer = NULL, atlas = NULL, atlas_names = NULL, out = NULL) {
  whole_result(list(...), FALSE, function(options, read) run_clusters(data, samples, options, read))
}
