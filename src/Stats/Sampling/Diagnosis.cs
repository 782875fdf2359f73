namespace GpuSelective.Stats.Sampling;

/// <summary>What all of a problem's draws say of themselves.</summary>
public sealed class Diagnosis
{
    /// <summary>The usual rule of thumb for chains that agree.</summary>
    private const double MostRHat = 1.05;

    /// <param name="problem">The problem.</param>
    /// <param name="free">For each free coordinate.</param>
    /// <param name="spacing">The sweeps between draws.</param>
    internal Diagnosis(PreparedProblem problem, Convergence[] free, int spacing)
    {
        CoordinateSummary Of(int coordinate)
        {
            int place = problem.Fixed.PlaceOf(coordinate);
            if (place < 0)
                return new CoordinateSummary(problem.Fixed.ValueOf(coordinate), 0, null, null);
            return new CoordinateSummary(
                problem.ScaleOf(place).Restore(free[place].Mean),
                free[place].Deviation * problem.ScaleOf(place).Unit,
                free[place].RHat,
                free[place].EffectiveSize
            );
        }

        Spacing = spacing;
        Summary = [.. Enumerable.Range(0, problem.Dimension).Select(Of)];
        if (!problem.IsConstant)
            (Warning, Shortfall) = Doubt(free, problem.Options.WantedEffectiveSize);
    }

    /// <summary>One for each coordinate.</summary>
    public IReadOnlyList<CoordinateSummary> Summary { get; }

    /// <summary>Says why the draws should not be trusted, or is null.</summary>
    public string? Warning { get; }

    /// <summary>The sweeps from one draw of a chain to the next.</summary>
    public int Spacing { get; }

    /// <summary>
    /// About how many times as many sweeps would meet both targets. Null if they are met, or if
    /// there are no diagnostics.
    /// </summary>
    internal double? Shortfall { get; }

    private (string?, double?) Doubt(Convergence[] free, int wanted)
    {
        double rHat = free.Max(own => own.RHat ?? double.PositiveInfinity);
        double size = free.Min(own => own.EffectiveSize ?? 0);
        if (double.IsInfinity(rHat))
            return (
                "the chains are too short, or move too little, to check their convergence",
                null
            );
        if (rHat <= MostRHat && size >= wanted)
            return (null, null);

        // R-hat squared exceeds 1 by about the autocorrelation time over a half chain's length.
        double shortfall = Math.Max(
            wanted / size,
            ((rHat * rHat) - 1) / ((MostRHat * MostRHat) - 1)
        );
        string apart = Spacing > 1 ? $", with draws {Spacing:N0} sweeps apart" : "";
        string warning = FormattableString.Invariant(
            $"the chains may not have converged: R-hat is up to {rHat:0.00} and the effective sample size down to {size:0}{apart}. Take more draws, or set a least effective size"
        );
        return (warning, shortfall);
    }
}
