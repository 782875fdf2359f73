using System.Buffers;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Scratch;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>What a matrix's numbers are.</summary>
internal enum ValueScale
{
    AsIs,
    Percent,
    M,
}

/// <summary>The samples in use of a user's matrix, as its readers collect them.</summary>
internal sealed class StoredMatrix(int samples, ValueScale scale, bool needsNames)
    : SiteMatrix,
        IDisposable
{
    /// <summary>Far beyond any measurement, and its square is still finite in float64.</summary>
    private const double MostValue = 1e30;

    private const int MostExamples = 3;

    private readonly RowStore _store = new(samples);
    private readonly SiteList _sites = new();
    private readonly List<string> _unlistedExamples = [];
    private long _unlisted;
    private long _unplaced;
    private long _infinite;
    private string? _firstInfinite;

    public override IReadOnlyList<Site> Sites => _sites;

    public override int Samples => samples;

    /// <summary>Each row's probe. They are empty if the matrix names none.</summary>
    public NameList Names { get; } = new();

    /// <summary>Whether a matrix without them is to be refused.</summary>
    public bool NeedsNames => needsNames;

    /// <summary>The range of the values, after any conversion.</summary>
    public double Least { get; private set; } = double.PositiveInfinity;

    public double Most { get; private set; } = double.NegativeInfinity;

    public override void ReadRow(int row, Span<double> values) => _store.Read(row, values);

    public override void Prefetch(int row) => _store.Prefetch(row);

    public Part NewPart(int mostRows) => new(mostRows, samples, scale);

    public void Add(Part part)
    {
        _store.Append(part.Encoded.AsSpan(0, part.Sites.Count * _store.Stride));
        ArrayPool<int>.Shared.Return(part.Encoded);
        _sites.Add(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(part.Sites));
        Names.Add(part.Names);
        _unlistedExamples.AddRange(part.Unlisted.Take(MostExamples - _unlistedExamples.Count));
        _unlisted += part.Unlisted.Count;
        _unplaced += part.Unplaced;
        _infinite += part.Infinite;
        _firstInfinite ??= part.FirstInfinite;
        Least = Math.Min(Least, part.Least);
        Most = Math.Max(Most, part.Most);
    }

    /// <summary>
    /// Accounts for every row read, and refuses positions that plainly belong to another array.
    /// </summary>
    public void Finish(string name, ProbePositions? positions, double leastMatch, RunContext run)
    {
        long rows = _sites.Count + _unlisted + _unplaced;
        InvalidInputException.Require(rows > 0, $"{name}: the matrix has no rows");
        run.Count("rows", rows, $"row[|s] read from {name}");
        if (positions is not null)
        {
            double rate = 1 - ((double)_unlisted / rows);
            string matched =
                $"{rows - _unlisted:N0} of {rows:N0} probes ({100 * rate:0.#}%) "
                + $"are in {positions.Name}";
            InvalidInputException.Require(
                rate >= leastMatch,
                $"only {matched}. Is it for another array? It lacks "
                    + $"{Words.List(_unlistedExamples)} and has {Words.List(positions.Examples)}. "
                    + "To go on regardless, lower --min-match"
            );
            run.Info(matched);
        }

        run.Count(
            "rows_not_in_positions",
            _unlisted,
            $"probe[|s] that it lacks [is|are] left out, such as {Words.List(_unlistedExamples)}"
        );
        run.Count("rows_without_position", _unplaced);
        if (_unplaced > 0)
            run.Warn($"left out {Words.Counted(_unplaced, "row")} with no chromosome or position");
        InvalidInputException.Require(
            _sites.Count > 0,
            $"{name}: no row has a chromosome and a position"
        );
        InvalidInputException.Require(
            Least <= Most,
            $"{name}: every value is missing or infinite, so there is nothing to test"
        );
        run.Count("values_infinite", _infinite);
        if (_infinite > 0)
            run.Warn(
                $"treated {Words.Counted(_infinite, "infinite value")} as missing, "
                    + $"the first at {_firstInfinite}. If these are M-values, "
                    + "--values m turns them into betas of 0 and 1"
            );
    }

    public void Dispose() => _store.Dispose();

    /// <summary>Rows that one thread has parsed.</summary>
    internal sealed class Part(int mostRows, int samples, ValueScale scale)
    {
        public int[] Encoded { get; } =
            ArrayPool<int>.Shared.Rent(mostRows * RowCode.StrideOf(samples));

        public List<Site> Sites { get; } = new(mostRows);

        public NameList Names { get; } = new();

        public List<string> Unlisted { get; } = [];

        public int Unplaced { get; private set; }

        public int Infinite { get; private set; }

        public string? FirstInfinite { get; private set; }

        public double Least { get; private set; } = double.PositiveInfinity;

        public double Most { get; private set; } = double.NegativeInfinity;

        /// <param name="site">The default for a row without a position.</param>
        /// <param name="name">Its probe.</param>
        /// <param name="values">Converted in place.</param>
        /// <param name="place">Names the cell of a sample, for a message.</param>
        [MethodImpl(AggressiveOptimization)]
        public void Add(
            Site site,
            ReadOnlySpan<byte> name,
            Span<double> values,
            Func<int, string> place
        )
        {
            if (site.Chromosome is null)
            {
                Unplaced++;
                return;
            }

            for (int i = 0; scale != ValueScale.AsIs && i < values.Length; i++)
                values[i] =
                    scale == ValueScale.Percent
                        ? values[i] / 100
                        : 1 / (1 + double.Exp2(-values[i]));
            (double least, double most) = RowCode.Range(values);
            if (Math.Max(most, -least) > MostValue)
            {
                DropInfinite(values, place);
                (least, most) = RowCode.Range(values);
            }

            Least = Math.Min(Least, least);
            Most = Math.Max(Most, most);
            int stride = RowCode.StrideOf(samples);
            RowCode.Encode(
                values,
                Math.Max(most, -least),
                Encoded.AsSpan(Sites.Count * stride, stride)
            );
            Sites.Add(site);
            Names.Add(name);
        }

        private void DropInfinite(Span<double> values, Func<int, string> place)
        {
            for (int sample = 0; sample < values.Length; sample++)
            {
                if (!(Math.Abs(values[sample]) > MostValue))
                    continue;
                InvalidInputException.Require(
                    double.IsInfinity(values[sample]),
                    $"{place(sample)}: {values[sample]} is too large to be a measurement"
                );
                FirstInfinite ??= place(sample);
                Infinite++;
                values[sample] = double.NaN;
            }
        }
    }
}
