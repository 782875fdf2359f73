using GpuSelective.Host.Formats;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Inputs.Effects;

/// <summary>
/// A column of two-sided p-values, read as natural logarithms so that 1e-1000 survives.
/// </summary>
internal sealed class PColumn
{
    /// <summary>
    /// Software that takes 1 - F(z) gives 0 from about here, and other software later.
    /// </summary>
    private const double EarliestUnderflow = 1e-16;

    /// <summary>Under this a float64 has lost digits, so the text is read instead.</summary>
    private const double LeastPlain = 1e-300;

    private static readonly double s_ln10 = Math.Log(10);

    private readonly PScale _scale;
    private readonly char _point;
    private readonly double _logOfZero;

    public PColumn(Header header, int column, Role role)
    {
        Index = column;
        _point = header.Table.Layout.Point;
        bool logName =
            role == Role.LogP
            || header.Table.PlainColumns[column].Contains("log", StringComparison.Ordinal);
        _scale = header.Overrides.PScale ?? (logName ? PScale.Log10 : PScale.P);
        double[] values = header.Values(column);
        IsPlausible =
            _scale == PScale.P
                ? values.All(p => p is >= 0 and <= 1)
                : !(values.Any(x => x < 0) && values.Any(x => x > 0));
        _logOfZero = LogOfZero(header, values);
    }

    public int Index { get; }

    public bool IsLogarithm => _scale != PScale.P;

    /// <summary>Whether the first rows hold numbers that p-values on this scale can be.</summary>
    public bool IsPlausible { get; }

    private double Unit => _scale == PScale.Log10 ? s_ln10 : 1;

    /// <summary>
    /// The scores that a cell allows, given how it was rounded. NaN for a bound or a gap.
    /// </summary>
    public (double Least, double Most) ScoreRange(string cell)
    {
        if (Printed.Parse(cell, _point) is not { } p || (!IsLogarithm && p.Mantissa <= 0))
            return (double.NaN, double.NaN);
        double Score(double mantissa)
        {
            Printed moved = p with { Mantissa = Math.Max(mantissa, 0) };
            return Scores.OfLogP(IsLogarithm ? -Math.Exp(moved.Log) * Unit : moved.Log);
        }

        double below = Score(Math.Abs(p.Mantissa) - p.Rounding);
        double above = Score(Math.Abs(p.Mantissa) + p.Rounding);
        return (Math.Min(below, above), Math.Max(below, above));
    }

    /// <param name="row">The row.</param>
    /// <param name="strict">
    /// Whether to refuse a cell that is no p-value, or to take it as missing.
    /// </param>
    /// <param name="bound">Whether the true score may be larger.</param>
    [MethodImpl(AggressiveOptimization)]
    public double Score(Rows row, bool strict, out bool bound)
    {
        bound = false;
        if (!row.TryNumber(Index, out double value))
            return ScoreOfText(row, strict, out bound);
        if (IsLogarithm)
        {
            bound = double.IsInfinity(value);
            return Scores.OfLogP(bound ? _logOfZero : -Math.Abs(value) * Unit);
        }

        if (value is < 0 or > 1)
        {
            const string Cause =
                "a p-value must lie between 0 and 1. If these are logarithms, give --p-scale";
            return strict ? throw row.Error(Index, Cause) : double.NaN;
        }

        if (!(value < LeastPlain))
            return double.IsNaN(value) ? value : Scores.OfP(value);
        double log = Printed.Parse(row.Text(Index), _point)?.Log ?? double.NegativeInfinity;
        bound = !double.IsFinite(log);
        return Scores.OfLogP(bound ? _logOfZero : log);
    }

    /// <summary>R writes "&lt;2e-16", and papers "&lt;0.001".</summary>
    private double ScoreOfText(Rows row, bool strict, out bool bound)
    {
        string text = row.Text(Index);
        bound = false;
        if (
            !IsLogarithm
            && text is ['<', .. var rest]
            && Printed.Parse(rest.Trim(), _point) is { Mantissa: > 0 } limit
        )
        {
            bound = true;
            return Scores.OfLogP(limit.Log);
        }

        return strict ? row.Number(Index) : double.NaN;
    }

    /// <summary>The most that a p-value written as 0 can be.</summary>
    private double LogOfZero(Header header, double[] values)
    {
        double underflow = Math.Log(EarliestUnderflow);
        if (IsLogarithm)
            return underflow;

        // In a column of fixed decimals it was rounded. Elsewhere it underflowed, and so is smaller
        // than the p-values that did not.
        Printed[] cells =
        [
            .. header.Cells(Index).Select(cell => Printed.Parse(cell, _point)).OfType<Printed>(),
        ];
        if (cells.Length > 0 && cells.All(cell => cell.Exponent == 0))
            return Math.Log(cells.Min(cell => cell.Rounding));
        double least = values.Where(p => p >= LeastPlain).Append(EarliestUnderflow).Min();
        return Math.Log(least);
    }
}
