using GpuSelective.Stats.Inference;

namespace GpuSelective.Stats.Regions;

/// <summary>Selects regions by their conditional p-values.</summary>
internal sealed record MultiplicityRule(Correction Correction, double Rate)
{
    public string Sentence
    {
        get
        {
            string procedure = Correction switch
            {
                Correction.Bh => "the Benjamini-Hochberg procedure",
                Correction.By => "the Benjamini-Yekutieli procedure",
                _ => "Bonferroni's correction",
            };
            return $"Those p-values were adjusted by {procedure}, and regions selected at {Rate}.";
        }
    }

    /// <summary>Fills in the adjusted p-values and the selection.</summary>
    /// <returns>The area in each tail of a selected region's adjusted interval.</returns>
    public double Select(Region[] regions)
    {
        Region[] tested = Array.FindAll(regions, region => region.Log10P is not null);
        double[] pValues = Array.ConvertAll(tested, region => region.PValue!.Value);
        double[] adjusted = Multiplicity.Adjust(pValues, Correction);
        for (int i = 0; i < tested.Length; i++)
        {
            tested[i].QValue = adjusted[i];
            tested[i].BonferroniP = Math.Min(1, pValues[i] * tested.Length);
            tested[i].Selected = adjusted[i] <= Rate;
        }

        return Multiplicity.Cut(
            Correction,
            Rate,
            tested.Count(region => region.Selected),
            tested.Length
        );
    }
}
