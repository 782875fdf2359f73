using System.Runtime.InteropServices;
using System.Text;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Scratch;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>
/// A download from the GDC: a file of probes and betas for each sample, perhaps in a folder of its
/// own.
/// </summary>
internal sealed class SampleFolder : IMatrixSource
{
    /// <summary>32 MB of rows are turned from columns at a time.</summary>
    private const int BandValues = 1 << 22;

    private static readonly string[] s_extensions = [".txt", ".tsv", ".csv"];
    private static readonly string[] s_otherFiles =
    [
        "manifest",
        "annotations",
        "samplesheet",
        "readme",
    ];
    private static readonly Hints s_hints = new([
        .. ProbePositions.Hints.Names,
        "betavalue",
        "beta",
    ])
    {
        HeaderOptional = true,
    };

    private readonly RunContext _run;
    private readonly Overrides _overrides;
    private readonly string[] _files;

    // Each probe's name as bytes, and its site in the first file that lists it.
    private readonly OrderedDictionary<string, (byte[] Bytes, Site Site)> _probes = [];

    public SampleFolder(
        string path,
        RunContext run,
        Overrides overrides,
        params string?[] otherInputs
    )
    {
        Name = path;
        _run = run;
        _overrides = overrides;
        _files =
        [
            .. FolderFiles
                .List(path, run, otherInputs)
                .Select(file => Path.Combine(path, file))
                .Where(IsSample),
        ];
        InvalidInputException.Require(
            _files.Length > 0,
            $"{path}: the folder has no .txt, .tsv or .csv file of a sample"
        );
    }

    public string Name { get; }

    public SampleSheet? OwnSheet => null;

    /// <summary>
    /// The sheet may name a file, its stem, or its folder, which is the GDC's file id.
    /// </summary>
    public SampleMatch Match(SampleSheet sheet, string? keyName)
    {
        Func<string, string>[] namings =
        [
            FileNames.Unpacked,
            file => Path.GetFileName(file),
            FileNames.Stem,
            file => Path.GetFileName(file).Split('.')[0],
            file => Path.GetFileName(Path.GetDirectoryName(file)!),
            Barcode,
        ];
        return namings
            .Select(naming => SampleMatch.Best(sheet, [.. _files.Select(naming)], keyName))
            .MaxBy(match => match.Count)!;
    }

    /// <summary>
    /// Samples arrive as columns, so they go to a temporary file and come back a band of rows at a
    /// time.
    /// </summary>
    public void Read(Sample[] samples, ProbePositions? positions, StoredMatrix into)
    {
        string[] files = Array.ConvertAll(samples, sample => _files[sample.MatrixColumn]);
        using FileStream columns = ScratchFile.Create();
        var extents = new (long Start, int Rows)[files.Length];
        for (int s = 0; s < files.Length; s++)
        {
            InvalidInputException.Require(
                !FolderFiles.IsEmpty(_run.FullPath(files[s])),
                $"{files[s]}: the file is empty"
            );
            double[] column = ReadSample(
                files[s],
                needsPlaces: positions is null,
                announce: s == 0
            );
            extents[s] = (columns.Position, column.Length);
            columns.Write(MemoryMarshal.AsBytes(column.AsSpan()));
        }

        int height = Math.Max(1, BandValues / files.Length);
        var band = new double[Math.Min(height, _probes.Count) * files.Length];
        for (int top = 0; top < _probes.Count; top += height)
        {
            _run.Execution.Cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(height, _probes.Count - top);
            Array.Fill(band, double.NaN);
            for (int s = 0; s < files.Length; s++)
            {
                columns.Position = extents[s].Start + ((long)sizeof(double) * top);
                int stored = Math.Clamp(extents[s].Rows - top, 0, rows);
                columns.ReadExactly(MemoryMarshal.AsBytes(band.AsSpan(s * rows, stored)));
            }

            AddBand(band, top, rows, files, positions, into);
        }
    }

    public void Dispose() { }

    private static bool IsSample(string file)
    {
        string name = FileNames.Unpacked(file);
        return s_extensions.Contains(Path.GetExtension(name))
            && !s_otherFiles.Any(Words.Plain(name).Contains);
    }

    /// <summary>Older files have the aliquot's barcode between two dots of their names.</summary>
    private static string Barcode(string file) =>
        Path.GetFileName(file)
            .Split('.')
            .FirstOrDefault(part => part.StartsWith("TCGA-", StringComparison.Ordinal), "");

    private void AddBand(
        double[] band,
        int top,
        int rows,
        string[] files,
        ProbePositions? positions,
        StoredMatrix into
    )
    {
        StoredMatrix.Part part = into.NewPart(rows);
        var values = new double[files.Length];
        for (int row = 0; row < rows; row++)
        {
            (string probe, (byte[] bytes, Site site)) = _probes.GetAt(top + row);
            for (int s = 0; s < files.Length; s++)
                values[s] = band[(s * rows) + row];
            if (positions is null || positions.TryFind(probe, out site))
                part.Add(site, bytes, values, s => $"{files[s]}, probe {Words.Quote(probe)}");
            else
                part.Unlisted.Add(probe);
        }

        into.Add(part);
    }

    private (int Probe, int Value, Places Places) FindColumns(
        Table table,
        bool needsPlaces,
        bool announce
    )
    {
        InvalidInputException.Require(
            table.Columns.Length >= 2,
            $"{table.Name}: expected a column of probes and a column of betas"
        );
        var header = new Header(table, MethylationFormats.Samples, _overrides);
        int TakeOr(Role role, int usual)
        {
            int column = header.Take(role);
            InvalidInputException.Require(
                column >= 0 || header.IsFree(usual),
                $"{table.Name}: expected a column of probes and a column of betas. "
                    + $"Found {header.Found}"
            );
            return column >= 0 ? column : header.Assign(usual, role);
        }

        var places = new Places(header, bedOrderSuffices: true);
        int probe = TakeOr(Role.Id, usual: 0);
        int value = TakeOr(Role.Value, usual: 1);
        InvalidInputException.Require(
            places.AreComplete || !needsPlaces,
            $"{Name}: these files of single samples hold no positions. "
                + "Give the array's manifest or a probe map with --positions"
        );
        if (announce)
            header.Announce(
                [
                    .. header.Describe(Role.Id, Role.Value),
                    .. needsPlaces ? places.Describe(_run) : [],
                ],
                _run
            );
        return (probe, value, places);
    }

    /// <summary>A probe that only some files list is missing in the others.</summary>
    private double[] ReadSample(string path, bool needsPlaces, bool announce)
    {
        using Table table = Table.Open(path, _run, s_hints);
        (int probe, int value, Places places) = FindColumns(table, needsPlaces, announce);
        List<double> column = [.. Enumerable.Repeat(double.NaN, _probes.Count)];
        List<bool> seen = [.. new bool[_probes.Count]];
        int next = 0;
        table.Read(row =>
        {
            // Files usually list probes in one order, which spares a string and a lookup for each
            // row.
            bool expected =
                next < _probes.Count
                && row.Bytes(probe).SequenceEqual(_probes.GetAt(next).Value.Bytes);
            int index = expected ? next : _probes.IndexOf(row.Text(probe));
            Site site = needsPlaces ? ProbePositions.Place(row, places) : default;
            if (index < 0)
            {
                index = _probes.Count;
                _probes.Add(row.Text(probe), (Encoding.UTF8.GetBytes(row.Text(probe)), site));
                column.Add(double.NaN);
                seen.Add(false);
            }

            if (site.Position != _probes.GetAt(index).Value.Site.Position)
                throw row.Error(
                    places.Position,
                    "an earlier file puts this probe elsewhere, "
                        + "so they are of different genome builds. Give --positions"
                );
            if (seen[index])
                throw row.Error(probe, $"probe {Words.Quote(row.Text(probe))} is listed twice");
            column[index] = row.Number(value);
            seen[index] = true;
            next = index + 1;
        });
        if (seen.Count(listed => !listed) is var absent and > 0)
            _run.Warn(
                $"{path} lacks {Words.Counted(absent, "probe")} of earlier files; "
                    + "they count as missing"
            );
        return [.. column];
    }
}
