using GpuSelective.Host.Formats;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>
/// Gives each sample of a sheet its files of a folder. A path in the sheet is only compared with the
/// folder's own, and never opened, so a sheet cannot reach outside the folder.
/// </summary>
internal sealed class FileMatch(
    string folder,
    CountFile[] files,
    SampleSheet sheet,
    CytosineContext context,
    RunContext run
)
{
    /// <summary>
    /// A sheet of clinical data can have thousands of columns, and names come early.
    /// </summary>
    private const int MostKeysTried = 50;

    private static readonly string[] s_fileColumns = ["file", "filename", "path", "filepath"];

    /// <summary>How the names of columns start in which the rows of one sample's parts differ.</summary>
    private static readonly string[] s_partColumns =
        "file path fastq fq bam read lane run flowcell hap chr context strand part".Split(' ');

    /// <summary>Each sample's files, by the number of its first.</summary>
    private readonly Dictionary<int, int[]> _chosen = [];

    /// <summary>Files that a sample does not need, as its others hold what is wanted.</summary>
    private readonly List<int> _spare = [];

    private readonly FileNaming[] _namings = Array.ConvertAll(files, file => new FileNaming(
        file.Relative
    ));

    /// <param name="keyName">The sheet's column of names, if the user chose one.</param>
    /// <returns>
    /// The samples in the order of their names, so that no other order bears on a result.
    /// </returns>
    public Sample[] Pair(string? keyName)
    {
        int[] keys = keyName is null ? [.. Keys()] : [sheet.Require(keyName, "--sample-column")];
        int column = s_fileColumns.Select(sheet.Find).FirstOrDefault(found => found >= 0, -1);
        bool mayUseFiles = column >= 0 && (keyName is null || keys[0] == column);

        // A column that names no file of their kind is about others, such as the alignments.
        List<Sample> samples =
            mayUseFiles && Cells(column).Any(MayBeHere) ? ByFile(column, keys[0]) : ByName(keys);
        return [.. samples.OrderBy(sample => sample.Name, StringComparer.Ordinal)];
    }

    public CountFile[] FilesOf(Sample sample) =>
        Array.ConvertAll(_chosen[sample.MatrixColumn], file => files[file]);

    /// <summary>The columns that may name the samples, likeliest first.</summary>
    private IEnumerable<int> Keys()
    {
        int Preference(int column) =>
            Array.IndexOf(SampleSheet.KeyNames, Words.Plain(sheet.Columns[column]))
                is var rank
                    and >= 0
                ? rank
                : int.MaxValue;
        return Enumerable
            .Range(0, Math.Min(sheet.Columns.Length, MostKeysTried))
            .OrderBy(Preference)
            .Where(
                (column, place) =>
                    place == 0 || Cells(column).Distinct().Count() == sheet.Rows.Count
            );
    }

    private string[] Cells(int column) => [.. sheet.Rows.Select(row => row[column])];

    private bool MayBeHere(string path) =>
        FilesCalled(path).Files.Length > 0
        || (
            Path.GetExtension(FileNames.Unpacked(path)).ToLowerInvariant() is [_, ..] extension
            && files.Any(file => file.Extension == extension && file.Layout is not null)
        );

    private (int[] Files, bool Whole) FilesCalled(string path)
    {
        var wanted = new FileNaming(path);
        (int Score, bool Whole)[] agreements = Array.ConvertAll(_namings, naming =>
            naming.Agreement(wanted)
        );
        (int Score, bool Whole) best = agreements.Max();
        return (
            [
                .. Enumerable
                    .Range(0, files.Length)
                    .Where(file => best.Score > 0 && agreements[file] == best),
            ],
            best.Whole
        );
    }

    private List<Sample> ByFile(int column, int key)
    {
        string[] paths = Cells(column);
        (int[] Files, bool Whole)[] called = Array.ConvertAll(paths, FilesCalled);

        // All files may have been moved together. One alone in another folder is another file.
        bool moved = !called.Any(found => found.Whole);
        HashSet<int> taken = [];
        foreach ((int row, (int[] found, bool whole)) in called.Index())
        {
            string path = Words.Quote(paths[row]);
            if (found.Length == 0 || !(whole || moved))
                throw sheet.Error(row, column, $"{folder} has no file {path}");
            if (found.Length > 1)
                throw sheet.Error(row, column, $"{path} could be any of {List(found)}");
            if (!taken.Add(found[0]))
                throw sheet.Error(row, column, $"the file {path} is listed twice");
            if (files[found[0]].Problem is { } problem)
                throw problem;
        }

        List<Sample> samples =
        [
            .. RowsOfNames(key)
                .SelectMany(rows => AreParts(rows, key) ? [rows] : rows.Chunk(1))
                .Select(rows => Add(rows, key, [.. rows.Select(row => called[row].Files[0])])),
        ];
        Account([], Unused());
        return samples;
    }

    /// <summary>The rows of each name in a column.</summary>
    private IEnumerable<int[]> RowsOfNames(int key) =>
        Enumerable
            .Range(0, sheet.Rows.Count)
            .GroupBy(row => sheet.Rows[row][key], (_, rows) => rows.ToArray());

    /// <summary>Rows of one name that differ in more than their files are different samples.</summary>
    private bool AreParts(int[] rows, int key)
    {
        string name = sheet.Rows[rows[0]][key];
        if (rows.Length == 1 || name.Length == 0 || !NamesSamples(key))
            return false;
        string[] differing =
        [
            .. sheet.Columns.Where(
                (title, column) =>
                    rows.DistinctBy(row => sheet.Rows[row][column]).Count() > 1
                    && !s_partColumns.Any(start =>
                        Words.Plain(title).StartsWith(start, StringComparison.Ordinal)
                    )
            ),
        ];
        if (differing.Length > 0)
            run.Warn(
                $"the {rows.Length} rows of sample {Words.Quote(name)} differ in "
                    + $"{Words.List(differing)}, so each counts as an independent sample"
            );
        return differing.Length == 0;
    }

    private bool NamesSamples(int key) =>
        Words.Plain(sheet.Columns[key]) is "sample" or "samplename" or "sampleid";

    private Sample Add(int[] rows, int key, int[] chosen)
    {
        _chosen[chosen[0]] = chosen;
        return new Sample(sheet.Rows[rows[0]][key], chosen[0], rows[0]) { OtherRows = rows[1..] };
    }

    private List<Sample> ByName(int[] keys)
    {
        (int key, List<Claim>[] claims) = BestKey(keys);
        List<Sample> samples = [];
        List<string> onlySheet = [];
        foreach (int[] rows in RowsOfNames(key))
        {
            if (claims[rows[0]].Count == 0)
                onlySheet.Add(sheet.Rows[rows[0]][key]);
            else
                samples.Add(Add(rows, key, Choose(claims[rows[0]], rows[0], key)));
        }

        int[] unused = Unused();
        int[] unclaimed =
        [
            .. unused.Except(claims.SelectMany(own => own).Select(claim => claim.File)),
        ];
        if (samples.Count == 0 && unused.Length == 0)
            throw files.OrderByDescending(file => file.HoldsCounts).First().Problem!;

        // Names left over on both sides suggest a misspelling.
        InvalidInputException.Require(
            samples.Count > 0 && (onlySheet.Count == 0 || unclaimed.Length == 0),
            $"sample names do not match ({samples.Count} do), so a file is missing or misnamed.\n  "
                + $"Only in {folder}: {List(unclaimed)}\n"
                + $"  Only in {sheet.Name}, column {Words.Quote(sheet.Columns[key])}: "
                + $"{Words.List(onlySheet)}\n"
                + "  A file's name starts with its sample's, or the sheet has a column 'file'"
        );
        WarnOfOddNames(samples, claims);
        Account(onlySheet, unused);
        return samples;
    }

    /// <summary>Among S2.cov and S3.cov, S1_2.cov is more likely another sample than S1.</summary>
    private void WarnOfOddNames(List<Sample> samples, List<Claim>[] claims)
    {
        List<Sample> odd = samples.FindAll(sample =>
            _chosen[sample.MatrixColumn] is [var only]
            && claims[sample.SheetRow].Single(claim => claim.File == only).Name.Fit
                == NameFit.BeforeSuffix
        );
        foreach (Sample sample in 2 * odd.Count < samples.Count ? odd : [])
            run.Warn(
                $"sample {Words.Quote(sample.Name)} has the file {List([sample.MatrixColumn])}, "
                    + "which is named unlike the others. If that is right, name it in a column 'file'"
            );
    }

    private (int Key, List<Claim>[] Claims) BestKey(int[] keys)
    {
        static int Matched(List<Claim>[] claims) => claims.Count(own => own.Count > 0);
        (int Key, List<Claim>[] Claims) best = (keys[0], Claims(keys[0]));
        foreach (int key in keys.Skip(1).TakeWhile(_ => Matched(best.Claims) < sheet.Rows.Count))
        {
            List<Claim>[] claims = Claims(key);
            if (Matched(claims) > Matched(best.Claims))
                best = (key, claims);
        }

        return best;
    }

    /// <summary>
    /// The files of each name, at its first row. S1_2.cov belongs to S1_2 if there is one, and else to S1.
    /// </summary>
    private List<Claim>[] Claims(int key)
    {
        string[] names = Cells(key);
        string[] samples = Array.ConvertAll(names, UnicodeForms.Key);
        List<Claim>[] claims = Array.ConvertAll(names, _ => new List<Claim>());
        for (int file = 0; file < files.Length; file++)
        {
            Claim[] best =
            [
                .. samples
                    .Select((sample, row) => new Claim(file, row, _namings[file].Fit(sample)))
                    .Where(claim => claim.Name.Fit != NameFit.None)
                    .DistinctBy(claim => names[claim.Row])
                    .GroupBy(claim =>
                        (
                            claim.Name.Fit != NameFit.Folder,
                            names[claim.Row].Length,
                            claim.Name.Exact
                        )
                    )
                    .MaxBy(rank => rank.Key)
                    ?.AsEnumerable()
                    ?? [],
            ];

            // A file that fits two samples equally well is neither's.
            if (best is [var only])
                claims[only.Row].Add(only);
        }

        return claims;
    }

    /// <summary>
    /// A sample whose files all fail to be read is an error, and is not left out.
    /// </summary>
    private int[] Choose(List<Claim> claims, int row, int key)
    {
        List<Claim> readable = claims.FindAll(claim => files[claim.File].Layout is not null);
        if (readable.Count == 0)
            throw files[
                claims.MaxBy(claim => (files[claim.File].HoldsCounts, claim.Name.Fit))!.File
            ].Problem!;
        NameFit closest = readable.Max(claim => claim.Name.Fit);
        int[] near = [.. claims.Where(claim => claim.Name.Fit == closest).Select(c => c.File)];
        int[] best = Array.FindAll(near, file => files[file].Layout is not null);
        CountFile[] chosen = SampleParts.Choose(
            Array.ConvertAll(best, file => files[file]),
            context
        )
            ?? throw sheet.Error(
                row,
                key,
                $"sample {Words.Quote(sheet.Rows[row][key])} has several files of counts: "
                    + $"{List(best)}. Name one in a column 'file', or choose a --format. "
                    + "To add files up, give each a row of the sheet"
            );
        foreach (CountFile other in near.Select(file => files[file]))
        {
            if (other.Extension == chosen[0].Extension && other.IsDamaged)
                throw other.Problem!;
            if (other.Extension == chosen[0].Extension && other.IsEmpty)
                run.Warn($"{other.Name} is empty, and is left out");
        }

        _spare.AddRange(best.Where(file => !chosen.Contains(files[file])));
        return Array.FindAll(best, file => chosen.Contains(files[file]));
    }

    /// <summary>The files of counts that are no sample's.</summary>
    private int[] Unused() =>
        [
            .. Enumerable
                .Range(0, files.Length)
                .Except(_chosen.Values.SelectMany(own => own).Concat(_spare))
                .Where(file => files[file].Layout is not null),
        ];

    private void Account(List<string> onlySheet, int[] unused)
    {
        if (onlySheet.Count > 0)
            run.Warn(
                $"left out {Words.Counted(onlySheet.Count, "sample")} of {sheet.Name} "
                    + $"that {folder} has no file for: {Words.List(onlySheet)}"
            );
        if (unused.Length > 0)
            run.Warn(
                $"left out {Words.Counted(unused.Length, "file")} of counts in {folder} "
                    + $"that {sheet.Name} does not list: {List(unused)}"
            );
        if (_spare.Count > 0)
            run.Info(
                $"Passed over {Words.Counted(_spare.Count, "file")} of another context, or of a part "
                    + $"of a sample that has a whole file: {List([.. _spare])}"
            );
        run.Count("samples_only_in_sheet", onlySheet.Count);
        run.Count("samples_only_in_matrix", unused.Length);
    }

    private string List(int[] numbers) => Words.List(numbers.Select(file => files[file].Relative));

    /// <summary>A file that is named after a row's sample.</summary>
    private sealed record Claim(int File, int Row, (NameFit Fit, bool Exact) Name);
}
