using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Stats.Sampling;

/// <summary>
/// One problem's chains. If they have not mixed they go on, and the draws so far become burn-in.
/// </summary>
internal sealed class ProblemRun(PreparedProblem problem)
{
    /// <summary>The shortfall is itself a rough estimate, so a little more is taken.</summary>
    private const double Margin = 1.5;

    /// <summary>Diagnostics of chains that are far from mixed cannot say by how far.</summary>
    private const double MostGrowth = 8;

    /// <summary>Keeps a chain's sweeps within the counter of its random numbers.</summary>
    private const double MostSweeps = 1e7;

    private PolytopeProblem _kernel = problem.Kernel;
    private double _spent;

    /// <summary>The sweeps from one draw of a chain to the next.</summary>
    public int Spacing { get; private set; } = 1;

    /// <summary>Whether any more can be afforded.</summary>
    public bool MayGoOn => problem.Options.MixingCost - _spent >= problem.Cost;

    /// <summary>Where the chains stopped; null before they have run.</summary>
    public ChainGroup[]? Groups { get; set; }

    public IEnumerable<ChainPlan> Plans =>
        Enumerable
            .Range(0, problem.Options.ChainCount)
            .Chunk(ChainGroup.Size)
            .Select(
                (chains, g) =>
                    new ChainPlan(
                        _kernel,
                        chains[0],
                        chains.Length,
                        Groups is null ? problem.Options.BurnIn : 0,
                        problem.Sweeps
                    )
                    {
                        Spacing = Spacing,
                        Previous = Groups?[g],
                    }
            );

    /// <summary>False if the chains have mixed, or more cannot be afforded.</summary>
    public bool GoOn(Diagnosis diagnosis)
    {
        double left = problem.Options.MixingCost - _spent;
        if (diagnosis.Shortfall is not { } shortfall || !MayGoOn)
            return false;

        // Better moves are tried before more of them.
        bool better = _kernel != problem.StubbornKernel;
        _kernel = problem.StubbornKernel;
        double unit = problem.CostOf(_kernel, problem.Sweeps);
        double wanted = better
            ? 1
            : Math.Ceiling(Spacing * Math.Clamp(Margin * shortfall, 2, MostGrowth));
        int spacing = (int)Math.Min(wanted, Math.Min(left / unit, MostSweeps / problem.Sweeps));
        if (spacing < (better ? 1 : Spacing + 1))
            return false;

        Spacing = spacing;
        _spent += unit * spacing;
        return true;
    }
}
