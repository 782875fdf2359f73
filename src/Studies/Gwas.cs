using GpuSelective.Stats.Numerics;

namespace GpuSelective.Studies;

/// <summary>A kind of trait, and the linkage disequilibrium (LD) that it is seen through.</summary>
/// <param name="Causal">Causal variants in a megabase, on average.</param>
/// <param name="Deviations">Of their effects in standard errors; each takes one at random.</param>
internal sealed record Trait(double Causal, params double[] Deviations)
{
    public static Trait Null { get; } = new(0, 0);

    public static Trait Sparse { get; } = new(0.1, 7);

    public static Trait Weak { get; } = new(0.5, 2.5);

    public static Trait Polygenic { get; } = new(5, 4, 1.3, 1.3, 1.3, 1.3, 1.3, 1.3, 1.3, 1.3, 1.3);

    /// <summary>The bases in a block of LD. Blocks are independent, and lie end to end.</summary>
    public long Block { get; init; } = 200_000;

    /// <summary>Whether chromosome 6 starts with one long block around a huge effect, as the MHC.</summary>
    public bool HasHugeLocus { get; init; }
}

/// <summary>
/// A generated scan, in standard errors. Along a block runs a stationary process u, whose
/// correlation falls to 1/e over the block's length. Variant j is a u + √(1 - a²) e with its own a, so
/// two have the correlation r = a a' exp(-distance / length). Scores have that correlation, and a
/// causal variant's effect reaches each other one times r.
/// </summary>
internal sealed class Gwas
{
    public const int Chromosomes = 20;

    private const long UsualSpacing = 5000;
    private const long MostBases = 3_000_000_000;

    private const int HugeChromosome = 6;
    private const long HugeBlock = 5_000_000;
    private const double HugeEffect = 40;

    /// <summary>Names their stream of random numbers among the host's.</summary>
    private const int Purpose = 610;

    private readonly Trait _trait;
    private readonly int _perChromosome;
    private readonly HostRandom _random;

    public Gwas(int variants, Trait trait, long seed, int replicate = 0)
    {
        _trait = trait;
        _random = new HostRandom(seed, (uint)replicate, Purpose);
        _perChromosome = (variants + Chromosomes - 1) / Chromosomes;
        Spacing = Math.Min(UsualSpacing, MostBases / variants);
        Truth = new double[variants];
        Scores = new double[variants];
        Blocks = new int[variants];
        for (int first = 0, block = 0; first < variants; block++)
        {
            bool huge = trait.HasHugeLocus && first == (HugeChromosome - 1) * _perChromosome;
            int room = Math.Min(variants - first, _perChromosome - (first % _perChromosome));
            int count = (int)Math.Clamp((huge ? HugeBlock : trait.Block) / Spacing, 1, room);
            Blocks.AsSpan(first, count).Fill(block);
            Fill(first, count, huge);
            first += count;
        }
    }

    public long Spacing { get; }

    /// <summary>Each variant's marginal effect.</summary>
    public double[] Truth { get; }

    public double[] Scores { get; }

    /// <summary>Each variant's block.</summary>
    public int[] Blocks { get; }

    public HashSet<int> Causal { get; } = [];

    /// <summary>The block of the huge locus, if there is one.</summary>
    public int? Huge { get; private set; }

    private static string[] Names { get; } =
    [.. Enumerable.Range(1, Chromosomes).Select(number => $"chr{number}")];

    public (string Chromosome, long Position) Place(int variant) =>
        (Names[variant / _perChromosome], Spacing * (1 + (variant % _perChromosome)));

    /// <summary>A standard error from 0.01 to 0.03, which varies as allele frequencies do.</summary>
    public static double Error(int variant) => (100 + (HostRandom.Problem(variant) % 201)) / 1e4;

    private void Fill(int first, int count, bool huge)
    {
        double carried = Math.Exp(-1.0 / count);
        double fresh = Math.Sqrt(1 - (carried * carried));
        var loadings = new double[count];
        double shared = _random.Gaussian();
        for (int j = 0; j < count; j++)
        {
            // As in real blocks, about half of the variants are close tags of one haplotype.
            (double own, double a) = Math.SinCos(Math.PI / 2 * Math.Pow(_random.Uniform(), 2));
            loadings[j] = a *= (2 * _random.Index(2)) - 1;
            shared = (carried * shared) + (fresh * _random.Gaussian());
            Scores[first + j] = (a * shared) + (own * _random.Gaussian());
        }

        void Plant(int causal, double effect)
        {
            Causal.Add(first + causal);
            for (int j = 0; j < count; j++)
            {
                double decay = Math.Exp(-Math.Abs(j - causal) / (double)count);
                double r = j == causal ? 1 : loadings[j] * loadings[causal] * decay;
                Truth[first + j] += r * effect;
                Scores[first + j] += r * effect;
            }
        }

        if (huge)
        {
            Huge = Blocks[first];
            Plant(Array.IndexOf(loadings, loadings.MaxBy(Math.Abs)), HugeEffect);
        }

        // A Poisson number of causal variants, from the waits between them.
        double expected = _trait.Causal * count * Spacing / 1e6;
        while ((expected += Math.Log(_random.Uniform())) > 0)
            Plant(
                _random.Index(count),
                _trait.Deviations[_random.Index(_trait.Deviations.Length)] * _random.Gaussian()
            );
    }
}
