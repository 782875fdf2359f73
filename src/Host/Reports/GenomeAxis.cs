namespace GpuSelective.Host.Reports;

/// <summary>Chromosomes laid end to end.</summary>
internal sealed class GenomeAxis
{
    private const double Megabase = 1e6;

    /// <summary>About half a character's share of a wide chart, which keeps labels apart.</summary>
    private const double HalfCharacter = 0.0035;

    /// <summary>A short chromosome gets this share of the genome, which holds a label such as 21.</summary>
    private const double LeastShare = 0.02;

    /// <summary>More are contigs, which cannot all have labels.</summary>
    private const int MostWidened = 26;

    /// <summary>More stripes than this would blur into one.</summary>
    private const int MostShaded = 200;

    private readonly (string Name, double First, double Last)[] _chromosomes;
    private readonly double[] _offsets;

    /// <param name="chromosomes">Each one's name and the range of its positions, in order.</param>
    public GenomeAxis(IEnumerable<(string Name, double First, double Last)> chromosomes)
    {
        _chromosomes = [.. chromosomes];
        _offsets = new double[_chromosomes.Length + 1];
        double[] lengths = Array.ConvertAll(_chromosomes, own => own.Last - own.First + 1);
        double least = lengths.Length <= MostWidened ? LeastShare * lengths.Sum() : 0;
        for (int c = 0; c < lengths.Length; c++)
            _offsets[c + 1] = _offsets[c] + Math.Max(lengths[c], least);
    }

    /// <summary>
    /// One chromosome is shown in its own coordinates, in megabases if it is long.
    /// </summary>
    private double Unit => _chromosomes.Length == 1 && _offsets[1] > 2 * Megabase ? Megabase : 1;

    public double At(int chromosome, double position) =>
        _chromosomes.Length == 1
            ? position / Unit
            : _offsets[chromosome] + position - _chromosomes[chromosome].First;

    /// <summary>A wide chart with this axis, and every other chromosome shaded.</summary>
    public Chart Chart(string yTitle, (double Low, double High) range, int height)
    {
        var chart = new Chart(wide: true, height);
        if (_chromosomes is [var only])
            return chart
                .X(
                    $"Position on {Reports.Chart.Printable(only.Name)}{(Unit > 1 ? " (Mb)" : "")}",
                    ((only.First - 1) / Unit, (only.Last + 1) / Unit)
                )
                .Y(yTitle, range);

        List<(double At, string Label)> ticks = [];
        for (int c = 0; c < _chromosomes.Length; c++)
        {
            double middle = (_offsets[c] + _offsets[c + 1]) / 2;
            string name = _chromosomes[c].Name.StartsWith("chr", StringComparison.OrdinalIgnoreCase)
                ? _chromosomes[c].Name["chr".Length..]
                : _chromosomes[c].Name;
            if (
                ticks.Count == 0
                || middle - ticks[^1].At
                    > _offsets[^1] * HalfCharacter * (ticks[^1].Label.Length + name.Length + 1)
            )
                ticks.Add((middle, name));
        }

        chart.X("Chromosome", (0, _offsets[^1]), ticks).Y(yTitle, range);
        for (int c = 1; c < Math.Min(_chromosomes.Length, MostShaded); c += 2)
            chart.Box(
                _offsets[c],
                range.Low,
                _offsets[c + 1],
                range.High,
                OxyPlot.OxyColor.FromAColor(150, Reports.Chart.Faint)
            );
        return chart;
    }
}
