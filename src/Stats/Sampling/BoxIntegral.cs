using GpuSelective.Kernels.Random;
using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Stats.Sampling;

/// <summary>The probability of a region.</summary>
/// <param name="Log">Its natural logarithm, which does not underflow.</param>
/// <param name="Error">The standard error of that, which is the probability's relative error.</param>
public readonly record struct RegionProbability(double Log, double Error);

/// <summary>One box's probability, from ever larger lattices until its error is small enough.</summary>
internal sealed class BoxIntegral(Box box, StreamKey key, CancellationToken cancellation)
{
    /// <summary>The operations in about a minute of one core.</summary>
    public const double MostCost = 2e12;

    /// <summary>A round aims this far under the error wanted, so that it is usually the last.</summary>
    private const double Aim = 0.8;

    /// <summary>A lattice's error falls faster than a random sample's, by how much is not known.</summary>
    private const double MostGrowth = 32;

    /// <summary>The shifts' means are skewed, and the spread of only 32 is too often too small.</summary>
    private const int LeastGroups = 2;

    /// <summary>Primes. Beyond the last, a lattice is shifted more often.</summary>
    private static readonly int[] s_points = [31, 61, 127, 251, 509, 1021, 2039, 4093];

    private readonly BoxProposal _proposal = new(box, cancellation);

    /// <summary>Of the next round, in each lane over all its groups.</summary>
    private double _points = s_points[0];

    private int _chainsUsed;

    public RegionProbability Result { get; private set; }

    private bool IsEverything => box.Count == 0;

    public static void CheckError(double error) =>
        InvalidInputException.RequireBetween("the error of a probability", error, 0, 1);

    /// <summary>The boxes share their launches.</summary>
    public static void Run(
        BoxIntegral[] integrals,
        double error,
        double mostCost,
        Execution execution
    )
    {
        BoxIntegral[] open = Array.FindAll(integrals, integral => !integral.IsEverything);
        while (open.Length > 0)
        {
            ChainGroup[][] groups = Array.ConvertAll(open, integral => integral.NextGroups());
            ChainGroup[] all = [.. groups.SelectMany(own => own)];
            execution
                .Route<BoxKernel>(
                    all.Sum(group => group.Operations),
                    all.Sum(group => group.Chains)
                )
                .Launch<BoxKernel>(all);
            open = [.. open.Where((integral, i) => integral.GoOn(groups[i], error, mostCost))];
        }
    }

    private ChainGroup[] NextGroups()
    {
        int points = s_points.FirstOrDefault(prime => LeastGroups * prime >= _points, s_points[^1]);
        int count = Math.Max(LeastGroups, (int)Math.Ceiling(_points / points));
        ChainGroup[] groups = _proposal.Problem.Groups(points, count, _chainsUsed, key);
        _chainsUsed += count * ChainGroup.Size;
        _points = (double)points * count;
        return groups;
    }

    /// <summary>Takes the result from this round alone, and plans another if that is needed.</summary>
    private bool GoOn(ChainGroup[] groups, double error, double mostCost)
    {
        double[] logs = [.. BoxProblem.LogMeans(groups)];
        double top = logs.Max();
        double[] means = Array.ConvertAll(logs, log => Math.Exp(log - top));
        double mean = means.Average();
        double variance = means.Sum(own => (own - mean) * (own - mean)) / (means.Length - 1);
        double sampling = Math.Sqrt(variance / means.Length) / mean;
        Result = new RegionProbability(
            Math.Min(0, _proposal.LogConstant + top + Math.Log(mean)),
            double.Hypot(sampling, _proposal.RoundingError)
        );
        if (Result.Error <= error || sampling <= _proposal.RoundingError / 2)
            return false;

        double affordable = mostCost / (_proposal.Problem.PointCost * ChainGroup.Size);
        double growth = Math.Clamp(Math.Pow(sampling / (Aim * error), 2), 2, MostGrowth);
        bool canDouble = affordable >= 2 * _points;
        _points = Math.Min(_points * growth, affordable);
        return canDouble;
    }
}
