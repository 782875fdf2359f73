using System.CommandLine;
using GpuSelective.Host.Clusters;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

internal sealed class SignsCommand : AnalysisCommand
{
    private static readonly SignOptions s_defaults = new();

    private readonly Argument<string> _input;
    private readonly Option<double> _psi;
    private readonly Option<double> _fcr;
    private readonly Option<double> _minEffect;
    private readonly Option<double> _secondShare;
    private readonly Option<double?> _lambda;
    private readonly Option<string?> _weights;
    private readonly Func<ParseResult, SignInterval?> _interval;
    private readonly Func<ParseResult, Dependence?> _dependence;
    private readonly Func<ParseResult, GenotypeModel?> _model;
    private readonly ReaderOptions _reader;
    private readonly Option<string?> _mask;
    private readonly Option<string?> _volume;
    private readonly Option<double?> _tested;
    private readonly Option<double> _inflation;
    private readonly LocusFlags _loci;
    private readonly ClusteringFlags _clustering;
    private readonly Func<ParseResult, SignTable> _table;

    public SignsCommand()
        : base(
            "signs",
            "Find GWAS loci, and the effects whose sign is sure, with corrected estimates "
                + "and intervals that control the false coverage rate.",
            "gwas.tsv.gz --genes genes.gtf --out results"
        )
    {
        _input = Input(
            "INPUT",
            "Estimates with standard errors, z scores, correlations with sample sizes, "
                + "or genotype counts; "
                + "the files of GWAS tools, limma and DESeq2 as they are; a NIfTI map of z or t; or - for standard input"
        );
        _table = Table(
            SignTable.Signs,
            "The table for standard output. Where items have positions, loci is the list to publish"
        );
        Heading("Loci");
        _loci = new LocusFlags(this);
        Heading("Selecting");
        _tested = Optional<double?>(
            "--tested",
            "M",
            "For a table of top hits, how many items the whole study tested"
        );
        _inflation = Value(
            "--inflation",
            "X",
            s_defaults.Inflation,
            "Multiply every variance by this, such as the intercept of LD score regression"
        );
        _interval = Choice<SignInterval>(
            "--interval",
            s_defaults.Interval,
            "The interval that decides a sign"
        );
        _psi = Value(
            "--psi",
            "X",
            s_defaults.Psi,
            "From 0.5 to below 1; higher settles more signs, with wider intervals for the weakest"
        );
        _fcr = Value("--fcr", "Q", s_defaults.Fcr, "The false coverage rate");
        _minEffect = Value(
            "--min-effect",
            "DELTA",
            s_defaults.MinEffect,
            "Select only effects surely beyond plus or minus this; for odds ratios, "
                + "on the log scale"
        );
        _dependence = Choice<Dependence>(
            "--dependence",
            s_defaults.Dependence,
            "What is assumed of the estimates"
        );
        _lambda = Optional<double?>(
            "--lambda",
            "X",
            "Make conditional intervals quasi-conventional, "
                + "with this weight on length [default: the shortest]"
        );
        Heading("Genotype counts");
        _model = Choice<GenotypeModel>("--model", s_defaults.Model, "The model of genotype counts");
        _weights = Optional<string?>(
            "--weights",
            "W0,W1,W2",
            "Scores of the three genotypes [default: 0,1,2]"
        );
        _secondShare = Value(
            "--second-share",
            "SHARE",
            s_defaults.SecondShare,
            "A rectangle's share of the rate for the component that decides the sign"
        );
        Heading("Images");
        _mask = File(
            "--mask",
            "For a NIfTI map, an image that is 0 outside the brain [default: where the map is 0 or NaN]"
        );
        _volume = Optional<string?>(
            "--volume",
            "N|LABEL",
            "Which volume of a NIfTI image to read, from 0 or by AFNI's label [default: its only map of z or t]"
        );
        _clustering = new ClusteringFlags(this);
        _reader = ReaderOptions.ForEffects(this);
        AddCommonOptions();
        Usual(
            "Selecting",
            ("--fcr", "False coverage rate"),
            ("--min-effect", "Least effect"),
            ("--tested", "Items tested, if these are top hits")
        );
        Usual(
            "Loci",
            ("--genes", "Genes"),
            ("--window", "Window in bases"),
            ("--replication-ratio", "Size of a replication, against this study")
        );
        Usual("Images", ("--mask", "Mask"), ("--df", "Degrees of freedom"));
    }

    public override string Title => "GWAS loci and effect signs";

    protected override IEnumerable<string> UsualFiles => ["signs.tsv", "report.html"];

    protected override IEnumerable<string> OccasionalFiles =>
        [.. SignMaps.Files, "loci.tsv", "loci.gpusel.tsv", "clusters.tsv", "clusters.gpusel.tsv"];

    public override void Check(ParseResult parsed, RunContext run)
    {
        ReadOptions(parsed);
        _loci.Options(parsed);
        _clustering.Check(parsed);
        _reader.Read(parsed);
    }

    protected override void Run(ParseResult parsed, RunContext run)
    {
        SignOptions options = ReadOptions(parsed);
        LocusOptions locusOptions = _loci.Options(parsed);
        _clustering.Check(parsed);
        IEffects table = ReadInput(parsed, run);
        InvalidInputException.Require(
            table is StatisticMap || _table(parsed) != SignTable.Clusters,
            $"{table.Name}: --table clusters needs a map of z or t, as a NIfTI image"
        );
        Atlas? atlas = table is StatisticMap ? _clustering.ReadAtlas(parsed, run) : null;
        bool placed = table.HasPlaces;
        InvalidInputException.Require(
            placed || _table(parsed) != SignTable.Loci,
            $"{table.Name}: --table loci needs each item's chromosome and position. "
                + "If the table has them, name them in --chrom-column and --pos-column"
        );
        if (run.HasFolder)
            run.WarnIfGiven("--table", "--out writes every table");
        if (!placed)
            _loci.WarnOfNoPositions(run);
        GeneFile? genes = placed ? _loci.ReadGenes(parsed, run) : null;
        bool needsCounts =
            options.Model != GenotypeModel.Additive || parsed.GetValue(_weights) is not null;
        InvalidInputException.Require(
            table.Kind == EffectKind.Genotypes || !needsCounts,
            $"{table.Name}: --model and --weights need genotype counts"
        );
        WarnOfIdleOptions(options, table.Kind, run);
        double[][] numbers = table.TakeNumbers(run.Execution);
        run.Record.EndStage("read");

        SignResults results = Analyse(table.Kind, numbers, options, run.Execution);
        SignOutput.Account(table, results, options, run);
        LocusTable? loci = placed ? new LocusTable(table, results, locusOptions, genes) : null;
        loci?.Account(run);
        MapClusters? clusters = table is StatisticMap map
            ? new MapClusters(map, results, _clustering.Neighbours(parsed), atlas, run)
            : null;
        run.Record.EndStage("analyse");
        LocusOptions? forecast = _loci.AsksForReplication(run) ? locusOptions : null;
        SignOutput.Write(
            new SignRun(table, options, results, loci, forecast) { Clusters = clusters },
            _table(parsed),
            run
        );
    }

    private static SignResults Analyse(
        EffectKind kind,
        double[][] numbers,
        SignOptions options,
        Execution execution
    )
    {
        if (numbers is [var estimates, var second])
        {
            return kind == EffectKind.Correlation
                ? SignAnalysis.RunCorrelations(estimates, second, options, execution)
                : SignAnalysis.RunWithImpliedErrors(estimates, second, options, execution);
        }

        double[][] cases = numbers[..3];
        double[][] controls = numbers[3..];
        GenotypeTable Table(int i) =>
            new(
                cases[0][i],
                cases[1][i],
                cases[2][i],
                controls[0][i],
                controls[1][i],
                controls[2][i]
            );
        return SignAnalysis.RunGenotypes(
            [.. Enumerable.Range(0, numbers[0].Length).Select(Table)],
            options,
            execution
        );
    }

    private static void WarnOfIdleOptions(SignOptions options, EffectKind kind, RunContext run)
    {
        if (options.Interval is SignInterval.Symmetric or SignInterval.Conditional)
            run.WarnIfGiven("--psi", "it is for the intervals mqc and qc");
        else if (options.MinEffect > 0)
            run.WarnIfGiven("--psi", "--min-effect sets the interval's shape");
        if (options.Model != GenotypeModel.DominanceRecessiveness)
            run.WarnIfGiven("--second-share", "it is for --model dominance-recessiveness");
        if (kind != EffectKind.Genotypes)
            run.WarnIfGiven("--model", "it is for genotype counts");
        if (kind == EffectKind.Score && options.MinEffect > 0)
            run.Warn(
                "the input has scores without estimates, so --min-effect is in standard errors"
            );
    }

    private static (double, double, double) ParseWeights(string text)
    {
        if (
            text.Split(',') is [var a, var b, var c]
            && double.TryParse(a, out double zero)
            && double.TryParse(b, out double one)
            && double.TryParse(c, out double two)
        )
            return (zero, one, two);
        throw new InvalidInputException(
            $"--weights needs three numbers such as 0,1,2, but is {Words.Quote(text)}"
        );
    }

    private IEffects ReadInput(ParseResult parsed, RunContext run)
    {
        string path = parsed.GetValue(_input)!;
        Overrides overrides = _reader.Read(parsed);
        if (!NiftiImage.IsOne(path, run))
        {
            foreach (string option in (string[])[_mask.Name, _volume.Name, .. _clustering.Names])
                run.WarnIfGiven(option, "it is for a NIfTI map");
            return new EffectTable(path, overrides, run);
        }

        foreach (string option in _reader.Names.Where(name => name != "--df"))
            run.WarnIfGiven(option, "it is for tables");
        foreach (string file in run.HasFolder ? SignMaps.Files : [])
            run.RequireFree(file);
        return new StatisticMap(
            path,
            parsed.GetValue(_mask),
            parsed.GetValue(_volume),
            overrides.Freedom,
            run
        );
    }

    private SignOptions ReadOptions(ParseResult parsed)
    {
        double? tested = parsed.GetValue(_tested);
        InvalidInputException.Require(
            double.IsInteger(tested ?? 0),
            $"--tested must be a whole number, such as 9500000 or 9.5e6, but is {tested}"
        );
        var options = new SignOptions
        {
            Tested = (long?)tested,
            Inflation = parsed.GetValue(_inflation),
            Interval = _interval(parsed)!.Value,
            Psi = parsed.GetValue(_psi),
            Fcr = parsed.GetValue(_fcr),
            MinEffect = parsed.GetValue(_minEffect),
            Dependence = _dependence(parsed)!.Value,
            Lambda = parsed.GetValue(_lambda),
            Model = _model(parsed)!.Value,
            SecondShare = parsed.GetValue(_secondShare),
            Weights = parsed.GetValue(_weights) is { } text
                ? ParseWeights(text)
                : s_defaults.Weights,
        };
        options.Check();
        return options;
    }
}
