using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace GpuSelective.Host.Reports;

/// <summary>
/// One figure in the reports' common style. Marks go on the last vertical axis added.
/// </summary>
internal sealed class Chart : IFigure
{
    // Okabe and Ito's colours, which stay apart for colour-blind readers.
    public static readonly OxyColor Red = OxyColor.FromRgb(0xD5, 0x5E, 0x00);
    public static readonly OxyColor Blue = OxyColor.FromRgb(0x00, 0x72, 0xB2);
    public static readonly OxyColor Green = OxyColor.FromRgb(0x00, 0x9E, 0x73);
    public static readonly OxyColor Ink = OxyColor.FromRgb(0x24, 0x29, 0x2F);
    public static readonly OxyColor Grey = OxyColor.FromRgb(0xA0, 0xA7, 0xB0);
    public static readonly OxyColor Faint = OxyColor.FromRgb(0xEC, 0xEF, 0xF3);

    /// <summary>Points nearer than this many radii cover one another.</summary>
    private const double PointSpacing = 1.6;

    /// <summary>
    /// Lines are cut this many axis lengths out, where their slope no longer shows.
    /// </summary>
    private const double FarOut = 10;

    private readonly PlotModel _model = new()
    {
        DefaultFont = "Helvetica",
        DefaultFontSize = 12,
        TextColor = Ink,
        Background = OxyColors.White,
        PlotAreaBorderThickness = new OxyThickness(0),
        Padding = new OxyThickness(4, 8, 24, 14),
    };

    private Axis _x = null!;
    private Axis _y = null!;

    public Chart(bool wide, int height = 340)
    {
        Wide = wide;
        Height = height;
        _model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.TopLeft,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendPadding = 0,
            }
        );
    }

    public bool Wide { get; }

    private int Height { get; }

    /// <summary>In the SVG's own units, which the page scales to its column or to half of it.</summary>
    private int Width => Wide ? 1080 : 530;

    /// <summary>The range of some values with a margin, never empty.</summary>
    public static (double Low, double High) Span(IEnumerable<double> values) => Span([.. values]);

    /// <inheritdoc cref="Span(IEnumerable{double})"/>
    [MethodImpl(AggressiveOptimization)]
    public static (double Low, double High) Span(ReadOnlySpan<double> values)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        foreach (double value in values)
        {
            if (value < low && double.IsFinite(value))
                low = value;
            if (value > high && double.IsFinite(value))
                high = value;
        }

        if (low > high)
            return (0, 1);

        // Values that differ only by rounding would give an axis without ticks.
        bool varies = high - low > 1e-9 * Math.Abs(high);
        double margin = varies ? 0.05 * (high - low) : Math.Max(1, Math.Abs(high));
        return (low - margin, high + margin);
    }

    /// <summary>Short enough for a legend, and without what XML forbids.</summary>
    public static string? Printable(string? text)
    {
        const int MostShown = 40;
        static char Safe(char c) =>
            char.IsControl(c) || char.IsSurrogate(c) || c >= '\uFFFE' ? ' ' : c;
        return text is null ? null : string.Concat(text.Take(MostShown).Select(Safe));
    }

    public Chart X(
        string title,
        (double Low, double High) range,
        IReadOnlyList<(double At, string Label)>? ticks = null
    )
    {
        _model.Axes.Add(_x = NewAxis(AxisPosition.Bottom, title, range, ticks));
        return this;
    }

    /// <summary>A vertical axis over part of the height.</summary>
    public Chart Y(
        string title,
        (double Low, double High) range,
        IReadOnlyList<(double At, string Label)>? ticks = null,
        double from = 0,
        double to = 1
    )
    {
        _model.Axes.Add(_y = NewAxis(AxisPosition.Left, title, range, ticks));
        _y.Key = $"y{_model.Axes.Count}";
        _y.StartPosition = from;
        _y.EndPosition = to;
        _y.IntervalLength = 40;
        _y.MajorGridlineStyle = LineStyle.Solid;
        _y.MajorGridlineColor = Faint;
        return this;
    }

    /// <summary>
    /// Points that would cover one another are drawn once, and those beyond the axis are drawn at
    /// its edge.
    /// </summary>
    public Chart Points(
        IEnumerable<(double X, double Y)> points,
        OxyColor colour,
        string? label = null,
        double size = 2
    )
    {
        var series = new Dots
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = size,
            MarkerFill = colour,
            Title = label,
            YAxisKey = _y.Key,
        };
        int columns = (int)(Width / (PointSpacing * size));
        int rows = (int)(Height / (PointSpacing * size));
        var taken = new bool[(columns + 1) * (rows + 1)];
        foreach ((double x, double raw) in points)
        {
            double y = Math.Clamp(raw, _y.Minimum, _y.Maximum);
            double along = (x - _x.Minimum) / (_x.Maximum - _x.Minimum);
            if (double.IsNaN(y) || along is not (>= 0 and <= 1))
                continue;
            double up = (y - _y.Minimum) / (_y.Maximum - _y.Minimum);
            ref bool cell = ref taken[((int)(along * columns) * (rows + 1)) + (int)(up * rows)];
            if (!cell)
                series.Points.Add(new ScatterPoint(x, y));
            cell = true;
        }

        return series.Points.Count > 0 ? Add(series) : this;
    }

    /// <summary>A line through the points. One with a NaN breaks it.</summary>
    public Chart Line(
        IEnumerable<(double X, double Y)> points,
        OxyColor colour,
        string? label = null,
        double thickness = 1.5,
        bool dashed = false
    )
    {
        var series = new LineSeries
        {
            Color = colour,
            StrokeThickness = thickness,
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
            Title = label,
            YAxisKey = _y.Key,
            MinimumSegmentLength = 0,
        };
        static double Near(double value, Axis axis)
        {
            double reach = FarOut * (axis.Maximum - axis.Minimum);
            return Math.Clamp(value, axis.Minimum - reach, axis.Maximum + reach);
        }

        series.Points.AddRange(
            points.Select(point => new DataPoint(Near(point.X, _x), Near(point.Y, _y)))
        );
        return series.Points.Count > 0 ? Add(series) : this;
    }

    public Chart Strokes(
        IEnumerable<(double X0, double Y0, double X1, double Y1)> strokes,
        OxyColor colour,
        string? label = null,
        double thickness = 1.5,
        bool dashed = false
    ) =>
        Line(
            strokes.SelectMany(s => new[] { (s.X0, s.Y0), (s.X1, s.Y1), (double.NaN, double.NaN) }),
            colour,
            label,
            thickness,
            dashed
        );

    public Chart Level(double y, string? label = null, bool dashed = true) =>
        Strokes([(_x.Minimum, y, _x.Maximum, y)], dashed ? Ink : Grey, label, 1, dashed);

    public Chart Box(double x0, double y0, double x1, double y1, OxyColor colour)
    {
        _model.Annotations.Add(
            new RectangleAnnotation
            {
                MinimumX = x0,
                MaximumX = x1,
                MinimumY = y0,
                MaximumY = y1,
                Fill = colour,
                Layer = AnnotationLayer.BelowSeries,
                YAxisKey = _y.Key,
            }
        );
        return this;
    }

    /// <summary>
    /// Counts the values in equal bins of the horizontal axis, and adds a vertical axis to fit.
    /// </summary>
    public Chart Histogram(
        IEnumerable<double> values,
        int bins,
        string title,
        double leastHeight = 1
    )
    {
        var counts = new int[bins];
        double width = (_x.Maximum - _x.Minimum) / bins;
        foreach (double value in values)
            counts[Math.Clamp((int)((value - _x.Minimum) / width), 0, bins - 1)]++;
        Y(title, (0, 1.08 * Math.Max(leastHeight, counts.Max())));
        for (int b = 0; b < bins; b++)
            Box(
                _x.Minimum + ((b + 0.05) * width),
                0,
                _x.Minimum + ((b + 0.95) * width),
                counts[b],
                OxyColor.FromAColor(170, Blue)
            );
        return this;
    }

    public string Svg(string id)
    {
        string svg = SvgExporter.ExportToString(
            _model,
            Width,
            Height,
            isDocument: false,
            new RoomyText()
        );
        svg = svg[svg.IndexOf("<svg", StringComparison.Ordinal)..];
        svg = string.Concat(svg.Split('\n', StringSplitOptions.TrimEntries))
            .Replace("clipPath id=\"", $"clipPath id=\"{id}", StringComparison.Ordinal)
            .Replace("url(#", $"url(#{id}", StringComparison.Ordinal)
            .Replace(
                "<svg ",
                $"<svg role=\"img\" viewBox=\"0 0 {Width} {Height}\" ",
                StringComparison.Ordinal
            )
            .Replace(
                "font-family=\"Helvetica\"",
                "font-family=\"Helvetica,Arial,sans-serif\"",
                StringComparison.Ordinal
            );
        return Dots.Insert(svg, _model.Series.OfType<Dots>());
    }

    private static LinearAxis NewAxis(
        AxisPosition position,
        string title,
        (double Low, double High) range,
        IReadOnlyList<(double At, string Label)>? ticks
    )
    {
        LinearAxis axis = ticks is null ? new LinearAxis() : new LabelledAxis(ticks);
        axis.Position = position;
        axis.Title = title;
        axis.Minimum = range.Low;
        axis.Maximum = range.High;
        axis.MinorTickSize = 0;
        axis.MajorTickSize = 4;
        axis.AxislineStyle = LineStyle.Solid;
        axis.AxislineColor = Grey;
        axis.TicklineColor = Grey;
        axis.AxisTitleDistance = position == AxisPosition.Left ? 16 : 6;
        return axis;
    }

    private Chart Add(Series series)
    {
        series.Title = Printable(series.Title);
        _model.Series.Add(series);
        return this;
    }

    /// <summary>The reader's browser picks the font, so layout allows for a wide one.</summary>
    private sealed class RoomyText() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(
            string text,
            string fontFamily,
            double fontSize,
            double fontWeight
        ) => new(0.63 * fontSize * (text?.Length ?? 0), 1.15 * fontSize);
    }

    private sealed class LabelledAxis(IReadOnlyList<(double At, string Label)> ticks) : LinearAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            majorLabelValues = [.. ticks.Select(tick => tick.At)];
            majorTickValues = [.. majorLabelValues];
            minorTickValues = [];
        }

        protected override string FormatValueOverride(double x) =>
            Printable(ticks.FirstOrDefault(tick => tick.At == x).Label) ?? "";
    }
}
