using System.Numerics;
using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Stats.Sampling;

/// <summary>The Markov chain.</summary>
public enum SamplingMethod
{
    /// <summary>
    /// Each coordinate in turn, and then any directions in which that would be slow.
    /// </summary>
    Gibbs,

    /// <summary>Random directions, shaped to the constraints.</summary>
    HitAndRun,
}

/// <summary>Settings of <see cref="TruncatedNormalSampler"/>.</summary>
public sealed record SamplingOptions
{
    /// <summary>The usual rule of thumb for a mean that can be trusted.</summary>
    internal const int UsualEffectiveSize = 100;

    /// <summary>Shorter chains leave the diagnostics nothing to go on.</summary>
    private const int LeastChainLength = 20;

    /// <summary>Chains are added to the usual ones only while each keeps this many draws.</summary>
    private const int LongChain = 2000;

    private const int UsualBurnIn = 100;

    /// <summary>
    /// Added chains drop this share of their length, or their start's bias would stay as the draws grow.
    /// </summary>
    private const int BurnInShare = 10;

    /// <summary>With fewer draws, even independent ones could miss the usual effective size.</summary>
    private const int LeastDrawsMixed = 10 * UsualEffectiveSize;

    // What one problem may spend on mixing: about a minute of one core, or a quarter of an hour.
    private const double UsualMixingCost = 1.5e12;
    private const double AskedMixingCost = 2e13;

    private readonly int? _burnIn;

    /// <summary>The Markov chain.</summary>
    public SamplingMethod Method { get; init; }

    /// <summary>
    /// The draws for each problem, over all its chains. At least twice
    /// <see cref="MinEffectiveSize"/> are made.
    /// </summary>
    public int Draws { get; init; } = 10_000;

    /// <summary>
    /// The chains for each problem. By default 32, fewer for under 640 draws, and more from 128,000.
    /// </summary>
    public int? Chains { get; init; }

    /// <summary>
    /// The sweeps that each chain discards first. Unless set it is 100, or a tenth of the length of
    /// chains that are more than 32 by default.
    /// </summary>
    public int BurnIn
    {
        get =>
            _burnIn
            ?? (
                Chains is null && ChainCount > ChainGroup.Size
                    ? DrawCount / ChainCount / BurnInShare
                    : UsualBurnIn
            );
        init => _burnIn = value;
    }

    /// <summary>
    /// Chains run on, with more sweeps between draws, until every coordinate has this effective
    /// sample size and an R-hat of at most 1.05. Unless set it is 100, from 1,000 draws on. At 0
    /// chains never run on.
    /// </summary>
    public int? MinEffectiveSize { get; init; }

    /// <summary>The draws that are made for each problem.</summary>
    public int DrawCount => Math.Max(Draws, 2 * (MinEffectiveSize ?? 0));

    /// <summary>The chains that are run, on any device. Their number and their length grow together.</summary>
    public int ChainCount
    {
        get
        {
            if (Chains is { } given)
                return given;
            double many = Math.Min(DrawCount / LongChain, 2 * Math.Sqrt(DrawCount));
            return many >= ChainGroup.Size
                ? 1 << BitOperations.Log2((uint)many)
                : Math.Clamp(DrawCount / LeastChainLength, 1, ChainGroup.Size);
        }
    }

    /// <summary>A limit on the arithmetic operations spent on running on, as a server wants one.</summary>
    public double MostMixingCost { get; init; } = double.PositiveInfinity;

    /// <summary>The operations that a problem may spend beyond its first draws.</summary>
    internal double MixingCost =>
        Math.Min(
            MostMixingCost,
            MinEffectiveSize switch
            {
                null => DrawCount >= LeastDrawsMixed ? UsualMixingCost : 0,
                0 => 0,
                _ => AskedMixingCost,
            }
        );

    internal int WantedEffectiveSize =>
        MinEffectiveSize > 0 ? MinEffectiveSize.Value : UsualEffectiveSize;

    /// <summary>Refuses settings that are wrong whatever the problem, as sampling would.</summary>
    /// <exception cref="InvalidInputException">One is out of range.</exception>
    public void Check()
    {
        const int MostDraws = 200_000_000;
        InvalidInputException.RequireWithin("the number of draws", Draws, 1, MostDraws);
        InvalidInputException.RequireWithin(
            "the least effective size",
            MinEffectiveSize ?? 0,
            0,
            MostDraws / 2
        );
        InvalidInputException.RequireWithin(
            "the number of chains",
            ChainCount,
            1,
            Math.Min(DrawCount, 1 << 20)
        );
        InvalidInputException.RequireWithin("the burn-in", BurnIn, 0, 1_000_000);
    }
}
