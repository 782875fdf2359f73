using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Sampling;
using static GpuSelective.Stats.Tests.Sampling.Problems;

namespace GpuSelective.Stats.Tests.Sampling;

/// <summary>Draws that are run, diagnosed and written in pieces, against those held in memory.</summary>
internal sealed class PieceTests
{
    private static readonly TruncatedNormalProblem s_box = new(
        [0, 1, -1],
        Matrix(3, (i, j) => i == j ? 1 : 0.6)
    )
    {
        Lower = [0, 2, 0],
        Upper = [1, 2, double.PositiveInfinity],
    };

    /// <summary>Chains of two lengths, with the change inside a group, and a last group that is not full.</summary>
    private static readonly SamplingOptions s_uneven = new() { Draws = 20_045, Chains = 100 };

    [Test]
    public void PiecesAreTheSameDrawsWithTheSameDiagnostics(
        [Values] bool canTakeBack,
        [Values(1, 3)] int threads
    )
    {
        Collector pieces = Compare(s_box, s_uneven, canTakeBack, threads);
        Assert.That((pieces.Sizes.Count, pieces.TakenBack), Is.EqualTo((4, 0)));
    }

    [Test]
    public void ChainsThatHadNotMixedAreTakenBackOrNeverWritten([Values] bool canTakeBack)
    {
        var options = new SamplingOptions
        {
            Draws = 2000,
            Chains = 70,
            BurnIn = 0,
            Method = SamplingMethod.HitAndRun,
        };
        Collector pieces = Compare(Ordered(5), options, canTakeBack, threads: 2);
        Assert.That(pieces.Diagnoses.Single().Spacing, Is.GreaterThan(1));
        Assert.That(pieces.TakenBack, canTakeBack ? Is.Positive : Is.Zero);
    }

    [Test]
    public void TooFewLagsAreMadeUpByAnotherPass()
    {
        SamplingOptions options = s_uneven with
        {
            MinEffectiveSize = 0,
            Method = SamplingMethod.HitAndRun,
        };
        Collector pieces = Compare(Ordered(20), options, canTakeBack: true, threads: 1, lags: _ =>
            1
        );

        // An autocorrelation time of 8 or more cannot come from the eight lags of the first pass.
        Assert.That(
            pieces.Diagnoses.Single().Summary.Min(own => own.EffectiveSize),
            Is.LessThan(options.Draws / 16)
        );
    }

    [Test]
    public void OnlyALargeProblemComesInPiecesAndItsMemoryIsOneGroups()
    {
        var one = new Execution { Threads = 1 };
        var options = new SamplingOptions { Draws = 1_500_000 };
        PreparedProblem[] problems = TruncatedNormalSampler.Prepare(
            [Ordered(2), s_box],
            options,
            one
        );
        var sizes = new Collector(canTakeBack: true, keeps: false);
        TruncatedNormalSampler.Write(problems[..1], sizes, one);
        Assert.That(sizes.Sizes, Is.EqualTo((int[])[options.Draws]));

        sizes = new Collector(canTakeBack: true, keeps: false);
        long before = GC.GetAllocatedBytesForCurrentThread();
        TruncatedNormalSampler.Write(problems[1..], sizes, one);
        long held = 2L * sizeof(float) * options.Draws;
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(held / 2));
        Assert.That(
            (sizes.Sizes.Count, sizes.Sizes.Sum()),
            Is.EqualTo((options.ChainCount / 32, options.Draws))
        );
    }

    [Test]
    public void LaggedProductsAreThoseOfTheirDefinition(
        [Values(0, 5, 61, 400)] int length,
        [Values(1, 7, 32)] int stride
    )
    {
        var random = new HostRandom(1, 0);
        double[] x = [.. Enumerable.Range(0, length).Select(_ => random.Gaussian())];
        foreach (int first in (int[])[0, 8])
        {
            var sums = new double[LaggedProducts.Count];
            LaggedProducts.Add(x, stride, first, sums);
            IEnumerable<double> expected = Enumerable
                .Range(first, sums.Length)
                .Select(lag => x.Zip(x.Skip(lag * stride), (a, b) => a * b).Sum());
            Assert.That(sums, Is.EqualTo(expected).Within(1e-10));
        }
    }

    private static Collector Compare(
        TruncatedNormalProblem problem,
        SamplingOptions options,
        bool canTakeBack,
        int threads,
        Func<int, int>? lags = null
    )
    {
        var execution = new Execution { Threads = threads };
        Draws whole = TruncatedNormalSampler.Run([problem], options, execution)[0];
        var pieces = new Collector(canTakeBack);
        PreparedProblem prepared = TruncatedNormalSampler.Prepare([problem], options, execution)[0];
        PiecewiseRun run = lags is null
            ? new(prepared, long.MaxValue, execution, pieces)
            : new(prepared, long.MaxValue, execution, pieces) { Lags = lags };
        run.Run();

        IEnumerable<int> all = Enumerable.Range(0, whole.Count);
        Assert.That(pieces.Chains.SequenceEqual(all.Select(whole.Chain)));
        Assert.That(
            pieces.Values.SequenceEqual(
                all.SelectMany(draw =>
                    Enumerable.Range(0, whole.Dimension).Select(x => whole[draw, x])
                )
            )
        );
        static IEnumerable<double> Numbers(IEnumerable<CoordinateSummary> summary) =>
            summary.SelectMany(own =>
                new[] { own.Mean, own.StandardDeviation, own.RHat ?? 0, own.EffectiveSize ?? 0 }
            );
        Diagnosis diagnosis = pieces.Diagnoses.Single();
        Assert.That(
            Numbers(diagnosis.Summary),
            Is.EqualTo(Numbers(whole.Summary)).Within(1e-7).Percent
        );
        Assert.That(
            (diagnosis.Spacing, diagnosis.Warning),
            Is.EqualTo((whole.Spacing, whole.Warning))
        );
        return pieces;
    }

    private sealed class Collector(bool canTakeBack, bool keeps = true) : IDrawWriter
    {
        public bool CanTakeBack => canTakeBack;

        public List<double> Values { get; } = [];

        public List<int> Chains { get; } = [];

        public List<int> Sizes { get; } = [];

        public List<Diagnosis> Diagnoses { get; } = [];

        public int TakenBack { get; private set; }

        public void Write(Draws piece)
        {
            Sizes.Add(piece.Count);
            if (!keeps)
                return;
            var rows = new double[piece.Count * piece.Dimension];
            piece.CopyRows(0, piece.Dimension, rows);
            Values.AddRange(rows);
            Chains.AddRange(Enumerable.Range(0, piece.Count).Select(piece.Chain));
        }

        public void TakeBack()
        {
            TakenBack++;
            Values.Clear();
            Chains.Clear();
            Sizes.Clear();
        }

        public void Complete(Diagnosis diagnosis) => Diagnoses.Add(diagnosis);
    }
}
