"""The random-effects mean of some cohorts' estimates, with nothing but the standard library."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Combined:
    """The mean, its interval and two-sided p-value, and how far the cohorts disagree."""

    effect: float
    se: float
    lower: float
    upper: float
    p_value: float
    tau: float
    i2: float
    heterogeneity_p: float


def t_tails(t: float, df: int) -> float:
    """P(|T| > t), by the finite series in the angle whose tangent is t over the root of df."""
    angle = math.atan(abs(t) / math.sqrt(df))
    term = math.cos(angle) if df % 2 else 1.0
    total = 0.0
    for k in range(df % 2, df - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (k + 1) / (k + 2)
    inside = (angle + math.sin(angle) * total) * 2 / math.pi if df % 2 else math.sin(angle) * total
    return max(1 - inside, math.ulp(1.0))


def t_quantile(tails: float, df: int) -> float:
    """The t that leaves this area in both tails together, by bisection on that angle."""
    low, high = 0.0, math.pi / 2
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if t_tails(math.sqrt(df) * math.tan(middle), df) > tails else (low, middle)
    return math.sqrt(df) * math.tan(low)


def chi_square_tail(x: float, df: int) -> float:
    """P(X > x), built up two degrees of freedom at a time."""
    if x <= 0:
        return 1.0
    tail = math.erfc(math.sqrt(x / 2)) if df % 2 else 0.0
    return tail + sum(math.exp(k / 2 * math.log(x / 2) - x / 2 - math.lgamma(k / 2 + 1)) for k in range(df % 2, df, 2))


def combine(estimates: Sequence[tuple[float, float]], quantile: float) -> Combined:
    """Combines two or more (estimate, standard error) pairs. The interval is `quantile` standard errors either way.

    The variance between cohorts is from DerSimonian and Laird, "Meta-analysis in clinical trials". With few cohorts
    that is poorly known, so the error is Knapp and Hartung's, never below the usual one, on a t.
    """
    def weighted(between: float) -> tuple[list[float], float, float]:
        weights = [1 / (se * se + between) for _, se in estimates]
        mean = sum(w * y for w, (y, _) in zip(weights, estimates)) / sum(weights)
        return weights, mean, sum(w * (y - mean) ** 2 for w, (y, _) in zip(weights, estimates))

    df = len(estimates) - 1
    fixed, _, q = weighted(0)
    pairs = sum(w * sum(fixed[:i]) for i, w in enumerate(fixed))
    between = max(0.0, (q - df) * sum(fixed) / (2 * pairs))
    weights, mean, spread = weighted(between)
    se = math.sqrt(max(1.0, spread / df) / sum(weights))
    return Combined(
        mean, se, mean - quantile * se, mean + quantile * se, t_tails(mean / se, df),
        math.sqrt(between), 1 - df / q if q > df else 0.0, chi_square_tail(q, df),
    )
