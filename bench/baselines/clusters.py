"""Clusters of one sample by nilearn's sign flips: clusters.py IMAGES MASK FLIPS.

Prints each cluster's voxels, mass and family-wise p-value, greatest mass first, and on every row the
CPU seconds that the flips took.
"""
import sys
import time

import numpy as np
from nilearn.maskers import NiftiMasker
from nilearn.mass_univariate import permuted_ols


def main(images: str, mask: str, flips: int) -> None:
    masker = NiftiMasker(mask_img=mask, standardize=None, dtype="float64").fit()
    values = masker.transform(images)
    start = time.process_time()
    result = permuted_ols(
        np.ones((len(values), 1)),
        values,
        model_intercept=False,
        n_perm=flips,
        random_state=1,
        masker=masker,
        threshold=0.001,
    )
    seconds = time.process_time() - start
    voxels = zip(result["mass"][0], result["size"][0], result["logp_max_mass"][0])
    print("voxels\tmass\tfwer\tseconds")
    for mass, size, log_p in sorted(set(voxels), reverse=True):
        if size > 0:
            print(int(size), mass, 10**-log_p, seconds, sep="\t")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
