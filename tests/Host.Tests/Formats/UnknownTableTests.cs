using CsCheck;

namespace GpuSelective.Host.Tests.Formats;

/// <summary>Guesses are checked against the values, and layouts that fooled them are known.</summary>
internal sealed class UnknownTableTests : FormatFixture
{
    private const int Rows = 60;

    /// <summary>Columns that tables have beside their results, some under a result's name.</summary>
    private static readonly (string Name, Func<Random, double> Value)[] s_extras =
    [
        ("beta", random => Normal(random) / 10),
        ("b", random => Normal(random)),
        ("effect_size", random => Normal(random)),
        ("estimate", random => Normal(random)),
        ("beta_adj", random => Normal(random) / 10),
        ("HR", random => Math.Exp(Normal(random) / 5)),
        ("std_err", random => 0.01 + random.NextDouble()),
        ("se_adj", random => 0.01 + random.NextDouble()),
        ("pval", random => random.NextDouble()),
        ("p_het", random => random.NextDouble()),
        ("log10p", random => -Math.Log10(random.NextDouble())),
        ("z_score", random => Normal(random)),
        ("t", random => random.Next(100)),
        ("r", random => (2 * random.NextDouble()) - 1),
        ("n", random => random.Next(900, 1000)),
        ("maf", random => random.NextDouble() / 2),
        ("info", random => 1 - (random.NextDouble() / 5)),
    ];

    private static readonly (string Name, Func<Random, double> Value)[] s_binExtras =
    [
        ("n_reads", random => random.Next(200, 400)),
        ("mean_cov", random => 30 + Normal(random)),
        ("gc_frac", random => 0.3 + (random.NextDouble() / 3)),
        ("map_score", random => 1 - (random.NextDouble() / 9)),
        ("raw_ratio", random => Math.Exp(Normal(random) / 9)),
        ("gc", random => random.NextDouble()),
        ("n_probes", random => random.Next(1, 4)),
        ("flag", random => random.Next(2)),
    ];

    [Test]
    public void ExtraColumnsChangeNoEffectOrAreRefused()
    {
        string[][] bases =
        [
            ["effect", "se"],
            ["effect", "se", "p"],
            ["OR", "se", "p"],
            ["effect", "z"],
            ["effect", "p"],
            ["z"],
        ];
        int same = 0;
        Gen.Select(Seeded.Among(bases), Gen.Int)
            .ForAll(150, sample =>
            {
                (string[] names, int seed) = sample;
                var random = new Random(seed);
                double[] z = Column(random, own => 2 * Normal(own));
                double Cell(string name, int row) =>
                    name switch
                    {
                        "effect" => z[row] / 20,
                        "OR" => Math.Exp(z[row] / 20),
                        "se" => 0.05,
                        "p" => Math.Exp(Stats.Signs.Scores.LogP(z[row])),
                        _ => z[row],
                    };
                List<(string, double[])> columns =
                [
                    .. names.Select(name =>
                        (
                            name,
                            (double[])[.. Enumerable.Range(0, Rows).Select(row => Cell(name, row))]
                        )
                    ),
                ];

                // Beside a lesser source, a column called std_err or z_score is a better one of the same.
                var extras = s_extras.Where(extra =>
                    (names.Contains("se") || extra.Name != "std_err")
                    && (
                        names.Contains("se")
                        || names.Contains("z")
                        || extra.Name is not ("z_score" or "t")
                    )
                );
                same += IsSameOrRefused(
                    "signs",
                    "id",
                    row => $"v{row}",
                    columns,
                    [.. extras],
                    random
                )
                    ? 1
                    : 0;
            });
        Assert.That(same, Is.InRange(40, 140));
    }

    [Test]
    public void NorDoTheyBecomeSamplesOfCopyNumber() => Gen.Int.ForAll(30, seed =>
        {
            var random = new Random(seed);
            double[] noise = Column(random, own => Normal(own) / 9);
            List<(string, double[])> columns =
            [
                ("T1", [.. noise.Select((x, row) => x + (row / 40))]),
            ];
            IsSameOrRefused(
                "changepoints",
                "chrom\tpos",
                row => $"1\t{1000 * (row + 1)}",
                columns,
                s_binExtras,
                random
            );
        });

    [Test]
    public void MungeSumstatsEffectsAreForTheSecondAllele()
    {
        string path = Case("signs/munged.tsv");
        Outcome outcome = Run("signs", path).Succeeded();
        Assert.That(
            (outcome.Rows[0]["sign"], outcome.Rows[0]["effect_allele"]),
            Is.EqualTo(("+", "G"))
        );
        Assert.That(outcome.Log, Does.Match("warning: .*'A2'.*--allele-column"));
        Outcome named = Run("signs", path, "--allele-column", "A1");
        Assert.That(
            (named.Rows[0]["effect_allele"], named.Log.Contains("warning")),
            Is.EqualTo(("A", false))
        );
    }

    [TestCase("id A1 A2 b se|a A G 1 1|b C T 1 1", "put on 'A1'.* 'A2'.*--allele-column")]
    [TestCase("id major minor b se|a A G 1 1|b C T 1 1", "'major' or 'minor'.*--allele-column")]
    [TestCase("id b se b_cond b_cond_se|a 1 1 2 1", "'b_cond_se' may belong to another estimate")]
    [TestCase("id chr pos bp b se|a 1 5 7 1 1", "'bp' has others.*--pos-column")]
    [TestCase("id trait b se|a bmi 1 1|a ldl 1 1|c bmi 1 1|c ldl 2 1", "--test-column 2 --test")]
    [TestCase("id ref alt b se|a A G 1 1|b C T 1 1", null)]
    [TestCase("id ea oa b OR se|a A G 1 2.718 1|b C T -1 0.37 1", null)]
    public void ASecondCandidateIsNotPassedOverInSilence(string table, string? warning) =>
        Assert.That(
            Run("signs", Typed(table)).Succeeded().Log,
            warning is null ? Does.Not.Contain("warning") : Does.Match($"warning: .*{warning}")
        );

    [TestCase("id beta effect se|a 1 2 1", "--estimate-column beta")]
    [TestCase("id beta se std_err|a 1 2 1", "--se-column se")]
    [TestCase(
        "snp term b se|a dosage 1 1|a age 9 1|c dosage 1 1|c age 8 1",
        "--test-column 2 --test dosage"
    )]
    public void WhatCannotBeToldIsRefusedWithTheOptionThatSettlesIt(string table, string options)
    {
        Run("signs", Typed(table)).Refused(Split(options)[0]);
        Assert.That(
            Values(Run(["signs", Typed(table), .. Split(options)]).Succeeded(), "estimate"),
            Is.All.EqualTo(1)
        );
    }

    [Test]
    public void RegeniesCrudeOddsRatioIsNotItsEstimate()
    {
        var first = Run("signs", Case("signs/htp-spa.regenie")).Succeeded().Rows[0];
        Assert.That(
            (first["estimate"], first["se"], first["sign"]),
            Is.EqualTo(("0.27", "0.045", "+"))
        );
        Assert.That(first.Number("ratio"), Is.EqualTo(Math.Exp(0.27)).Within(1e-6));
    }

    [Test]
    public void GemmasNullsStayNull()
    {
        string path = Case("signs/gemma-null.assoc.txt");
        Outcome outcome = Run("signs", path).Succeeded();
        Assert.That(Texts(outcome, "selected"), Has.Exactly(800).EqualTo("false"));
        Assert.That(Texts(outcome, "pos").Take(2), Is.EqualTo(["17", "1017"]));

        string text = File.ReadAllText(path);
        string unplaced = Save("unplaced", text.Replace("\tm1\t17\t", "\tm1\t-9\t"));
        Assert.That(Run("signs", unplaced).Succeeded().Rows[0]["pos"], Is.EqualTo("NA"));
        Run("signs", Save("renamed", text.Replace("\tps\t", "\tpos\t")))
            .Refused("'p_wald'", "--p-column");
    }

    [Test]
    public void CojosConditionalEffectIsTakenUnlessTheOtherIsNamed()
    {
        string path = Case("signs/cojo.cma.cojo");
        Assert.That(Values(Run("signs", path), "z")[1], Is.EqualTo(-0.4).Within(1e-4));
        Assert.That(
            Values(Run("signs", path, "--estimate-column", "b"), "z")[1],
            Is.EqualTo(-6.5).Within(1e-4)
        );
    }

    [TestCase("T.cobalt.ratio.tsv", "", 0.59)]
    [TestCase("T.regions.bed.gz", "--scale ratio", 0.58)]
    public void CobaltAndMosdepthGiveOneBreak(string file, string options, double jump)
    {
        var found = Run(["changepoints", Case($"changepoints/{file}"), .. Split(options)])
            .Succeeded()
            .Rows.Single(row => row["significant"] == "true");
        Assert.That(found["row"], Is.EqualTo("80"));
        Assert.That(found.Number("observed"), Is.EqualTo(jump).Within(0.02));
    }

    [Test]
    public void DepthsAreNotLogRatiosAndUnlikeColumnsAreNotSamples()
    {
        string depths = Case("changepoints/T.regions.bed.gz");
        Run("changepoints", depths).Refused("read depths", "--scale ratio");
        Pipe(File.ReadAllBytes(depths), "changepoints", "-").Refused("read depths");
        Run("changepoints", Case("changepoints/T.cobalt.ratio.tsv"), "--format", "table")
            .Refused("unlike kinds", "--value-column");
    }

    private static double Normal(Random random) =>
        MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    private static double[] Column(Random random, Func<Random, double> value) =>
        [.. Enumerable.Range(0, Rows).Select(_ => value(random))];

    /// <returns>True if the result is the same, and false if the wider table is refused.</returns>
    private bool IsSameOrRefused(
        string command,
        string keys,
        Func<int, string> key,
        List<(string Name, double[] Values)> columns,
        (string Name, Func<Random, double> Value)[] extras,
        Random random
    )
    {
        Outcome Analyse() =>
            Run(
                command,
                Save(
                    "table.tsv",
                    Join([
                        [keys, .. columns.Select(column => column.Name)],
                        .. Enumerable
                            .Range(0, Rows)
                            .Select(row =>
                                columns
                                    .Select(column => $"{column.Values[row]:g6}")
                                    .Prepend(key(row))
                            ),
                    ])
                )
            );
        string expected = Analyse().Succeeded().Output;
        random.Shuffle(extras = [.. extras]);
        foreach ((string name, Func<Random, double> value) in extras[..random.Next(1, 4)])
            columns.Insert(random.Next(columns.Count + 1), (name, Column(random, value)));
        Outcome wider = Analyse();
        if (wider.Code == 0)
            Assert.That(wider.Output, Is.EqualTo(expected), wider.Log);
        else
            wider.Refused("--");
        return wider.Code == 0;
    }
}
