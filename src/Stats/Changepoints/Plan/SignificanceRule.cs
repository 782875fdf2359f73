using GpuSelective.Stats.Inference;

namespace GpuSelective.Stats.Changepoints;

/// <summary>What the bound on all stretches at once, <see cref="ScanLaw"/>, is used for.</summary>
internal enum ScanUse
{
    None,

    /// <summary>It keeps segments apart whose changepoint is not significant.</summary>
    Segments,

    /// <summary>It is also a second way for a changepoint to be significant.</summary>
    Significance,
}

/// <summary>
/// How the plan decides which of a sample's changepoints are significant, and which end segments. A
/// test given selection has no power when two places fit a break almost equally well, however large
/// the jump. The scan does not mind, so the two share the error rate.
/// </summary>
/// <param name="Correction">The correction for the number of tests given selection.</param>
/// <param name="Alpha">The error rate.</param>
/// <param name="Scan">The scan's part.</param>
internal sealed record SignificanceRule(Correction Correction, double Alpha, ScanUse Scan)
{
    /// <summary>
    /// At the default threshold the scan is nearly always the stronger, so it gets most.
    /// </summary>
    private const double ScanShare = 0.9;

    public string Sentence
    {
        get
        {
            string name = Correction switch
            {
                Correction.Bh => "the Benjamini-Hochberg procedure",
                Correction.By => "the Benjamini-Yekutieli procedure",
                _ => "Bonferroni's correction",
            };
            string alpha = Alpha.ToString(System.Globalization.CultureInfo.InvariantCulture);
            string adjusted = $"P-values were adjusted within each sample by {name}";
            const string Bound = "a bound on the differences between all adjacent stretches";
            return Scan switch
            {
                ScanUse.Significance =>
                    $"{adjusted}. A changepoint was significant if it passed that test or "
                        + $"{Bound}, which shared an error rate of {alpha}.",
                ScanUse.Segments => $"{adjusted}, and called significant at {alpha}. "
                    + $"Segments that passed {Bound} were never merged.",
                _ => $"{adjusted}, and called significant at {alpha}.",
            };
        }
    }

    /// <summary>Fills in the rows, and drops the changepoints that do not end segments.</summary>
    /// <param name="rows">The changepoints in order, and then any given contrasts.</param>
    /// <param name="merging">The changepoints' segments.</param>
    /// <param name="scan">The sample's bound.</param>
    public void Decide(Changepoint[] rows, Merging merging, ScanLaw scan)
    {
        Changepoint[] tested = Array.FindAll(rows, row => row.Log10P is not null);
        double[] adjusted = Multiplicity.Adjust(
            Array.ConvertAll(tested, row => row.PValue!.Value),
            Correction
        );
        double share = Scan == ScanUse.Significance ? 1 - ScanShare : 1;
        for (int i = 0; i < tested.Length; i++)
            Record(tested[i], adjusted[i] / share);

        double ScanP(int place) => scan.PValue(merging.Size(place), merging.Points(place));
        bool IsPlain(int place) => Scan != ScanUse.None && ScanP(place) / ScanShare <= Alpha;
        merging.DropWhile(place => !rows[place].Significant && !IsPlain(place));
        for (int place = 0; place < merging.Sides.Length; place++)
        {
            Changepoint row = rows[place];
            double p = ScanP(place);
            row.ScanP = p;
            if (Scan == ScanUse.Significance)
                Record(row, Math.Min(row.AdjustedP ?? 1, p / ScanShare));
        }
    }

    private void Record(Changepoint row, double adjusted)
    {
        row.AdjustedP = Math.Min(1, adjusted);
        row.Significant = adjusted <= Alpha;
    }
}
