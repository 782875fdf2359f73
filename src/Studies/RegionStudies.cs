using GpuSelective.Stats.Regions;

namespace GpuSelective.Studies;

/// <summary>The studies of methylation regions.</summary>
internal static class RegionStudies
{
    public static IReadOnlyList<Study> All { get; } =
    [
        new("findings", FindingStudies.Groups),
        new("findings-designs", FindingStudies.Designs),
        new("findings-layouts", FindingStudies.Layouts),
        new("counts", CountStudies.Run),
        new("flat-regions", FlatRegions.Run),
        new("experiment-1", inputs => FirstExperiment.Run(inputs.Replicates, inputs.Execution)),
        new("experiment-2", inputs => SecondExperiment.Run(inputs.Replicates, inputs.Execution)),
        new("realism", inputs =>
            new RegionRealism(inputs.Cohort).Run(inputs.Replicates, inputs.Execution)
        ),
        new("region-power", inputs => RegionPower.Run(inputs.Replicates, inputs.Execution)),
    ];

    /// <summary>The methods that the paper's two experiments compare.</summary>
    public static IEnumerable<(string Name, RegionOptions Options)> Methods(
        RegionOptions basis,
        Func<int, int, double> known
    )
    {
        RegionOptions paper = basis with { Method = RegionMethod.Paper };
        RegionOptions polyhedral = basis with { Method = RegionMethod.Polyhedral };
        double Inflated(int i, int j) => known(i, j) * (i == j ? 1 + basis.Lambda : 1);
        return
        [
            ("robust", basis),
            ("paper", paper),
            ("polyhedral", polyhedral),
            ("paper, λ = 0", paper with { Lambda = 0 }),
            ("robust, known", basis with { KnownCovariance = known }),
            ("paper, known", paper with { KnownCovariance = known }),
            ("polyhedral, known", polyhedral with { KnownCovariance = known }),
            ("paper, known, inflated", paper with { KnownCovariance = Inflated }),
        ];
    }
}
