"""Fits the two approximations in src/Kernels/Functions/StandardNormal.cs. Needs NumPy and SciPy."""

import numpy as np
from scipy.special import erfcx, ndtri_exp


def chebyshev_points(low: float, high: float, count: int = 4000) -> np.ndarray:
    return (low + high) / 2 + (high - low) / 2 * np.cos(np.pi * (np.arange(count) + 0.5) / count)


def scaled_tail() -> None:
    t = chebyshev_points(0, 1)
    target = erfcx((1 / t - 1) / 0.25 / np.sqrt(2)) / 2 / t
    basis = np.vander(t, 10, increasing=True) / target[:, None]
    coefficients = np.linalg.lstsq(basis, np.ones_like(t), rcond=None)[0]
    print("scaled tail", [float(f"{c:.9g}") for c in coefficients], abs(basis @ coefficients - 1).max())


def quantile() -> None:
    s = chebyshev_points(np.sqrt(2 * np.log(2)), 11)
    target = s + ndtri_exp(-s * s / 2)
    powers = np.vander(s, 5, increasing=True)
    denominator = np.ones_like(s)
    for _ in range(20):
        basis = np.hstack([powers[:, :4], -target[:, None] * powers[:, 1:]]) / denominator[:, None]
        coefficients = np.linalg.lstsq(basis, target / denominator, rcond=None)[0]
        denominator = 1 + powers[:, 1:] @ coefficients[4:]
    error = powers[:, :4] @ coefficients[:4] / denominator - target
    print("quantile", [float(f"{c:.9g}") for c in coefficients], abs(error).max())


scaled_tail()
quantile()
