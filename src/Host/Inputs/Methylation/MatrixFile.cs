using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>One table with a row for each site and a column for each sample.</summary>
internal sealed class MatrixFile : IMatrixSource
{
    private const string Annotation =
        $"{PlaceNames.Chromosome}|{PlaceNames.Position}|{PlaceNames.End}|"
        + $"{PlaceNames.Probe}|{PlaceNames.Annotation}";

    private readonly RunContext _run;
    private readonly Table _table;
    private readonly Header _header;
    private readonly Places _places;
    private readonly int _probe;

    public MatrixFile(string path, RunContext run, Overrides? overrides = null)
    {
        _run = run;
        _table = Table.Open(path, run, ProbePositions.Hints);
        try
        {
            _header = new Header(_table, MethylationFormats.Matrices, overrides ?? Overrides.None);
            _places = new Places(_header, bedOrderSuffices: true);
            _probe = _header.Take(Role.Id);

            // Whatever it is called, a first column of text holds the probes. Xena calls it
            // "sample".
            if (
                _probe < 0
                && !_header.WasNamed(Role.Id)
                && _header.IsFree(0)
                && _header.HoldsText(0)
            )
                _probe = _header.Assign(0, Role.Id);
        }
        catch
        {
            _table.Dispose();
            throw;
        }
    }

    public string Name => _table.Name;

    public SampleSheet? OwnSheet => SampleSheet.FromGeo(_table);

    public SampleMatch Match(SampleSheet sheet, string? keyName)
    {
        HashSet<int> annotation = [.. _header.AllCalled(Annotation)];
        bool MayBeSample(int column) =>
            _header.IsFree(column)
            && !annotation.Contains(column)
            && !(column == 0 && _header.HoldsText(0))
            && !_table.PlainColumns[column].Contains("detectionp", StringComparison.Ordinal)
            && (_header.Format.SampleSuffix is null || _header.SampleOf(column) is not null);
        string[] names =
        [
            .. _table.Columns.Select((name, column) => MayBeSample(column) ? name : ""),
        ];
        SampleMatch match = SampleMatch.Best(sheet, names, keyName);
        if (_header.Format.SampleSuffix is not null)
        {
            string[] bare =
            [
                .. names.Select((name, column) => name.Length > 0 ? _header.SampleOf(column)! : ""),
            ];
            match = new[] { SampleMatch.Best(sheet, bare, keyName), match }.MaxBy(candidate =>
                candidate.Count
            )!;
        }

        match.Excuse(column => _header.HoldsText(column) || _places.IsLikeAPlace(column));
        InvalidInputException.Require(
            match.Count > 1
                || SampleMatch
                    .Best(
                        sheet,
                        [.. _table.Layout.Sample.Select(row => row.FirstOrDefault(""))],
                        keyName
                    )
                    .Count < 2,
            $"{Name}: the matrix is transposed. Its first column names the samples, "
                + "but samples must be columns and sites rows. In R, write t(matrix)"
        );
        return match;
    }

    public void Read(Sample[] samples, ProbePositions? positions, StoredMatrix into)
    {
        bool own = positions is null && _places.AreComplete;
        string orPlaces = positions is null ? ", or of chromosomes and positions" : "";
        InvalidInputException.Require(
            _probe >= 0 || (own && !into.NeedsNames),
            $"{Name}: no column of probe names{orPlaces}. Name it in --id-column"
        );
        InvalidInputException.Require(
            own
                || positions is not null
                || _header
                    .Rows.Take(Layout.SampleLines)
                    .All(row => ProbePositions.FromName(row[_probe]) != default),
            $"{Name}: the matrix has no 'chrom' and 'pos' columns. "
                + "Name them in --chrom-column and --pos-column, "
                + "or give the array's manifest, a probe map or a BED file with --positions"
        );

        List<string> parts = [.. _header.Describe(Role.Id), .. own ? _places.Describe(_run) : []];
        if (_header.Format.SampleSuffix is { } suffix)
            parts.Add($"values from the columns that end in {Words.Quote(suffix)}");
        _header.Announce(parts, _run);
        int[] columns = Array.ConvertAll(samples, sample => sample.MatrixColumn);
        _table.Read(rows => Parse(rows, columns, into, own, positions), into.Add);
    }

    public void Dispose() => _table.Dispose();

    [MethodImpl(AggressiveOptimization)]
    private StoredMatrix.Part Parse(
        Rows rows,
        int[] columns,
        StoredMatrix into,
        bool own,
        ProbePositions? positions
    )
    {
        StoredMatrix.Part part = into.NewPart(rows.MostRows);
        var values = new double[columns.Length];
        Func<int, string> place = sample => _table.Place(rows.Line, columns[sample]);
        while (rows.Next())
        {
            string name = own ? "" : rows.Text(_probe);
            ReadOnlySpan<byte> probe = _probe < 0 ? [] : rows.Bytes(_probe);
            rows.ReadNumbers(columns, values);
            if (own)
                part.Add(ProbePositions.Place(rows, _places), probe, values, place);
            else if (positions is null)
                part.Add(ProbePositions.FromName(name), probe, values, place);
            else if (positions.TryFind(name, out Site site))
                part.Add(site, probe, values, place);
            else
                part.Unlisted.Add(name);
        }

        return part;
    }
}
