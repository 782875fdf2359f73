using System.Text;
using OxyPlot;
using OxyPlot.Series;

namespace GpuSelective.Host.Reports;

/// <summary>
/// Round points as one SVG path. OxyPlot writes an element for each, which takes five times the
/// bytes and most of a figure's time. So it is given one stand-in, which the path then replaces.
/// </summary>
internal sealed class Dots : ScatterSeries
{
    /// <summary>How a stand-in starts. No label can hold it, since their "&lt;" is escaped.</summary>
    private const string StandIn = "<ellipse cx=\"-9\" cy=\"-9\"";

    private string _path = "";

    /// <param name="svg">A figure as it was exported.</param>
    /// <param name="series">Its dots, in the order that they were added.</param>
    public static string Insert(string svg, IEnumerable<Dots> series)
    {
        var whole = new StringBuilder();
        int done = 0;
        foreach (Dots dots in series)
        {
            int start = svg.IndexOf(StandIn, done, StringComparison.Ordinal);
            whole.Append(svg, done, start - done).Append(dots._path);
            done = svg.IndexOf('>', start) + 1;
        }

        return whole.Append(svg, done, svg.Length - done).ToString();
    }

    public override void Render(IRenderContext rc)
    {
        // A line of no length with round ends is a disc. Tenths of a pixel make the places whole.
        var path = new StringBuilder(
            $"<path transform=\"scale(.1)\" stroke=\"#{MarkerFill.R:x2}{MarkerFill.G:x2}{MarkerFill.B:x2}\" "
                + $"stroke-opacity=\"{MarkerFill.A / 255.0:0.##}\" stroke-width=\"{20 * MarkerSize}\" stroke-linecap=\"round\" d=\""
        );
        foreach (ScatterPoint point in Points)
        {
            path.Append('M').Append((int)Math.Round(10 * XAxis.Transform(point.X)));
            path.Append(' ').Append((int)Math.Round(10 * YAxis.Transform(point.Y))).Append("h0");
        }

        _path = path.Append("\"/>").ToString();
        rc.DrawEllipse(
            new OxyRect(-10, -10, 2, 2),
            MarkerFill,
            OxyColors.Undefined,
            0,
            EdgeRenderingMode
        );
    }
}
