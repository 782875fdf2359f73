using GpuSelective.Stats.Inference;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// One jump on its contrast's line. Distances are from the data, in standard errors.
/// </summary>
internal sealed class JumpLine
{
    public JumpLine(ChangepointFit fit, Jump jump, Execution execution)
    {
        Fit = fit;
        Jump = jump;
        Execution = execution;
        Line = new ContrastLine(fit.Detector, jump.Contrast);
        Error = fit.Sigma * jump.Contrast.Norm;
        double[] values = fit.Series.Values;
        Observed = jump.Contrast.Of(i => values[i]) / Error;
    }

    public ChangepointFit Fit { get; }

    public Jump Jump { get; }

    public Execution Execution { get; }

    public ContrastLine Line { get; }

    public double Error { get; }

    /// <summary>The contrast in standard errors.</summary>
    public double Observed { get; }
}

/// <summary>
/// A test given selection. The condition says where on the contrast's line the jump would have been
/// tested, a weight says how likely that is, and the error law so reweighted is the pivot.
/// </summary>
internal abstract class ConditionalTest(TestSettings settings) : JumpTest(settings)
{
    /// <summary>
    /// A limit this close to the data, in standard errors, is a tie between two splits.
    /// </summary>
    private const double Tie = 1e-7;

    public override Action<Jump> For(ChangepointFit fit, Series whole, Execution execution)
    {
        Func<Contrast, IErrorLaw?> laws = Laws(fit, execution);
        return jump => Test(new JumpLine(fit, jump, execution), laws(jump.Contrast));
    }

    /// <summary>
    /// The weight along the line. Unless a test averages over more, it is the set itself.
    /// </summary>
    public virtual List<Piece> Weight(JumpLine at, Selection selection) => selection.Pieces;

    /// <summary>The law of each contrast of one sample, or null where there is none.</summary>
    protected virtual Func<Contrast, IErrorLaw?> Laws(ChangepointFit fit, Execution execution) =>
        _ => NormalLaw.Instance;

    protected virtual double LogP(JumpLine at, StepPivot pivot) =>
        Settings.TwoSided
            ? pivot.TwoSidedLogP(at.Observed)
            : LogScale.FromOdds(pivot.LogOdds(-at.Observed));

    private static bool Covers(List<Piece> pieces, double distance) =>
        pieces.Exists(piece => piece.From < distance && distance < piece.To);

    private void Test(JumpLine at, IErrorLaw? law)
    {
        Changepoint result = at.Jump.Result;
        Contrast contrast = at.Jump.Contrast;
        int[] points = at.Fit.Series.Points;
        result.Observed = result.Direction * at.Observed * at.Error;
        result.Measure = values => result.Direction * contrast.Of(i => values[points[i]]);
        if (law is null)
        {
            result.Status = ChangepointStatus.NoData;
            return;
        }

        Selection selection = Settings.Condition.Select(at);
        if (!Covers(selection.Pieces, -Tie) || !Covers(selection.Pieces, Tie))
        {
            result.Status = ChangepointStatus.Tie;
            result.Log10P = 0;
            result.Lower = double.NegativeInfinity;
            result.Upper = double.PositiveInfinity;
            return;
        }

        if (!selection.Complete)
            result.Status = ChangepointStatus.Imprecise;
        var pivot = new StepPivot(Weight(at, selection), law);
        var shifts = Settings.Intervals.Invert(pivot, at.Execution.Cancellation);
        JumpIntervalRule.Record(result, LogP(at, pivot), shifts, at.Error);
    }
}

/// <summary>Exact for normal noise of known size, whatever the true means.</summary>
internal sealed class SaturatedTest(TestSettings settings) : ConditionalTest(settings)
{
    protected override string Name => "saturated";
}

/// <summary>The saturated test under the residuals' own law.</summary>
internal sealed class BootstrapTest(TestSettings settings) : ConditionalTest(settings)
{
    protected override string Name => "bootstrap";

    protected override Func<Contrast, IErrorLaw?> Laws(ChangepointFit fit, Execution execution)
    {
        var residuals = new Lazy<Residual[]>(() =>
            CrossValidatedResiduals.Of(fit.Series, fit.Sigma, execution.Cancellation)
        );
        return contrast =>
            residuals.Value.Length == 0 ? null : new BootstrapLaw(residuals.Value, contrast);
    }
}
