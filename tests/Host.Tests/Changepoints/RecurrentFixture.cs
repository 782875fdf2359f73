namespace GpuSelective.Host.Tests.Changepoints;

/// <summary>The generated cohort of the examples.</summary>
internal abstract class RecurrentFixture : ToolFixture
{
    protected static string Cohort { get; } = Example("cohort.seg");

    protected static string CohortSheet { get; } = Example("samples.tsv");

    protected static string CohortGenes { get; } = Example("genes.tsv");

    protected static string Example(string name) => Checkout.PathOf($"examples/recurrent/{name}");

    /// <summary>With few permutations, unless the arguments give their number.</summary>
    protected static Outcome Recurrent(params string[] arguments) =>
        Run([
            "recurrent",
            .. arguments,
            .. arguments.Contains("--permutations") ? [] : new[] { "--permutations", "199" },
        ]);

    protected List<Dictionary<string, string>> Table(string name) =>
        Checkout.Rows(File.ReadAllText(Temp($"out/{name}.tsv")));
}
