using GpuSelective.Host.Formats;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>
/// Where probes lie, from an Illumina manifest, a Xena probe map, a BED file or a plain table.
/// </summary>
internal sealed class ProbePositions
{
    private readonly Dictionary<string, Site> _sites = new(StringComparer.OrdinalIgnoreCase);

    // EPICv2's probes by their names without a suffix. The site is the default where those that are
    // mapped differ in it.
    private readonly Dictionary<string, Site> _stems = new(StringComparer.OrdinalIgnoreCase);

    private readonly HashSet<string> _disputed = new(StringComparer.OrdinalIgnoreCase);

    private ProbePositions(string name) => Name = name;

    /// <summary>For any table that names or places probes.</summary>
    public static Hints Hints { get; } =
        new(
            $"{PlaceNames.Chromosome}|{PlaceNames.Position}|{PlaceNames.Probe}"
                .Split('|')
                .Select(Words.Plain)
                .ToHashSet()
        );

    public string Name { get; }

    /// <summary>Null if the file names no genes.</summary>
    public ProbeGenes? Genes { get; private init; }

    /// <summary>The genome build that the file states, if any.</summary>
    public string? Build { get; private init; }

    public IEnumerable<string> Examples => _sites.Keys.Take(3);

    public static ProbePositions Read(string path, RunContext run, Overrides overrides)
    {
        using Table table = Table.Open(
            path,
            run,
            Hints with
            {
                HeaderOptional = true,
                ShortRows = true,
            }
        );
        Overrides own = overrides with
        {
            Format = null,
            Columns = overrides.Columns.Where(pair => pair.Key != Role.Id).ToDictionary(),
        };
        var header = new Header(table, MethylationFormats.Positions, own);
        var places = new Places(header, bedOrderSuffices: true);
        int probe = header.Take(Role.Id);
        if (probe < 0 && header.IsFree(0))
            probe = header.Assign(0, Role.Id);
        InvalidInputException.Require(
            probe >= 0 && places.AreComplete,
            $"{table.Name}: positions need columns for the probe, "
                + "its chromosome and its position, or BED's first four. "
                + $"Found {header.Found}. Other names can be given "
                + "with --chrom-column and --pos-column"
        );
        header.Announce([.. header.Describe(Role.Id), .. places.Describe(run)], run, "positions_");

        var positions = new ProbePositions(table.Name)
        {
            Genes = ProbeGenes.Find(table),
            Build = GenomeBuild.Stated([.. table.Preamble, Path.GetFileName(path)]),
        };
        table.Read(row =>
        {
            string name = row.Text(probe);
            Site site = Place(row, places);
            if (!positions._sites.TryAdd(name, site) && positions._sites[name] != site)
                throw row.Error(
                    probe,
                    $"probe {Words.Quote(name)} was already given another position"
                );
            positions.Genes?.Add(site, row);
            if (Stem(name) is { } stem)
                positions.AddReplicate(stem, site);
        });
        run.Info($"{table.Name}: positions of {Words.Counted(positions._sites.Count, "probe")}");
        return positions;
    }

    /// <summary>
    /// A row's site, or the default where it has none, as SNP and unmapped probes do in manifests.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static Site Place(Rows row, Places places)
    {
        string name = row.Label(places.Chromosome);
        if (
            name is "0" or "chr0" or "*" or "MULTI"
            || (name is not ['c', ..] && Numbers.IsMissing(name))
        )
            return default;
        long written = row.Whole(places.Position);
        long position = written + places.Shift;
        return written < 0 || position == 0 ? default : new Site(name, position);
    }

    /// <summary>A site from a name such as chr1:12345, or the default.</summary>
    public static Site FromName(string name)
    {
        bool marked =
            name.Contains(':', StringComparison.Ordinal)
            || name.StartsWith("chr", StringComparison.OrdinalIgnoreCase);
        if (!marked || name.Split([':', '_', '-', '.']) is not [var chromosome, var place, ..])
            return default;
        bool valid =
            long.TryParse(place, out long position) && position is > 0 and <= SiteList.MostPosition;
        return valid ? new Site(string.Intern(chromosome), position) : default;
    }

    /// <summary>
    /// Whether the probe is listed, by its own name or with an EPICv2 suffix on one side only. A
    /// listed probe may still have no site.
    /// </summary>
    public bool TryFind(string probe, out Site site)
    {
        if (_sites.TryGetValue(probe, out site))
            return true;
        return Stem(probe) is { } stem
            ? _sites.TryGetValue(stem, out site)
            : _stems.TryGetValue(probe, out site);
    }

    /// <summary>
    /// cg00000029 of cg00000029_TC21, whose suffix is a strand, a conversion, a type and a
    /// replicate.
    /// </summary>
    private static string? Stem(string probe)
    {
        int mark = probe.LastIndexOf('_');
        bool suffixed =
            mark > 0
            && probe.AsSpan(mark + 1) is ['T' or 'B', 'C' or 'O', .. var digits]
            && digits.Length is 2 or 3
            && !digits.ContainsAnyExceptInRange('0', '9');
        return suffixed ? probe[..mark] : null;
    }

    private void AddReplicate(string stem, Site site)
    {
        Site known = _stems.GetValueOrDefault(stem);
        if (known != default && site != default && known != site)
            _disputed.Add(stem);
        _stems[stem] =
            _disputed.Contains(stem) ? default
            : known == default ? site
            : known;
    }
}
