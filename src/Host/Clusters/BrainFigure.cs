using System.Text;
using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Reports;
using OxyPlot;
using static GpuSelective.Host.Inputs.Images.Extent;

namespace GpuSelective.Host.Clusters;

/// <summary>The brain from the side, from behind and from above, at one scale, over a colour scale of t.</summary>
/// <param name="extents">The mask's, in each direction of space.</param>
/// <param name="colours">The scale.</param>
internal abstract class BrainFigure(Extent[] extents, TColours colours) : IFigure
{
    private const double Gap = 22;
    private const double TitleHeight = 22;
    private const double ScaleHeight = 58;

    /// <summary>In each view, the directions that run across it and up it, and the one that is looked along.</summary>
    private static readonly View[] s_views =
    [
        new(Front, Top, Right),
        new(Right, Top, Front),
        new(Right, Front, Top),
    ];

    public abstract bool Wide { get; }

    protected Extent[] Extents => extents;

    protected TColours Colours => colours;

    public string Svg(string id)
    {
        double width = Wide ? 1080 : 530;
        double tallest = s_views.Max(view => extents[view.Up].Length);
        double scale = Math.Min(
            (width - (4 * Gap)) / s_views.Sum(view => extents[view.Across].Length),
            0.42 * width / tallest
        );
        double bottom = TitleHeight + (scale * tallest);
        var svg = new StringBuilder(
            $"""<svg role="img" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {bottom + ScaleHeight:F0}" """
                + $"""font-family="Helvetica,Arial,sans-serif" font-size="{(Wide ? 14 : 12)}" text-anchor="middle">"""
        );
        double left =
            (width - (2 * Gap) - (scale * s_views.Sum(view => extents[view.Across].Length))) / 2;
        foreach (View view in s_views)
        {
            var frame = new Frame(
                left,
                TitleHeight + (scale * (tallest - extents[view.Up].Length) / 2),
                scale,
                extents[view.Across],
                extents[view.Up]
            );
            (string start, string end) = view.Across == Right ? ("L", "R") : ("P", "A");
            svg.Append(Picture(Pixels(view), frame.Left, frame.Top, frame.Width, frame.Height))
                .Append(Text(left + (frame.Width / 2), TitleHeight - 8, Title(view)))
                .Append(Text(left + 4, TitleHeight - 8, start))
                .Append(Text(left + frame.Width - 4, TitleHeight - 8, end))
                .Append(Marks(view, frame));
            left += frame.Width + Gap;
        }

        return svg.Append(Scale(width, bottom)).Append("</svg>").ToString();
    }

    /// <summary>Lines round the pixels that are inside.</summary>
    [MethodImpl(AggressiveOptimization)]
    protected static string Outline(bool[,] inside, Frame frame, string colour)
    {
        (int columns, int rows) = (inside.GetLength(0), inside.GetLength(1));
        bool At(int column, int row) =>
            column >= 0 && row >= 0 && column < columns && row < rows && inside[column, row];
        var path = new StringBuilder();
        for (int column = 0; column <= columns; column++)
        {
            for (int row = 0; row <= rows; row++)
            {
                if (At(column, row) != At(column - 1, row))
                    path.Append('M').Append(column).Append(' ').Append(row).Append("v1");
                if (At(column, row) != At(column, row - 1))
                    path.Append('M').Append(column).Append(' ').Append(row).Append("h1");
            }
        }

        return $"""<path transform="matrix({frame.Width / columns:F4} 0 0 {-frame.Height / rows:F4} {frame.Left:F1} {frame.Top + frame.Height:F1})" """
            + $"""fill="none" stroke="{colour}" stroke-linecap="square" vector-effect="non-scaling-stroke" d="{path}"/>""";
    }

    protected static string Text(double x, double y, string text, string more = "") =>
        $"""<text x="{x:F1}" y="{y:F1}"{more}>{text}</text>""";

    protected abstract string Title(View view);

    /// <summary>By column, and by row from the bottom.</summary>
    protected abstract OxyColor[,] Pixels(View view);

    /// <summary>What is drawn over a view's pixels.</summary>
    protected abstract string Marks(View view, Frame frame);

    private static string Picture(
        OxyColor[,] pixels,
        double x,
        double y,
        double width,
        double height
    )
    {
        string png = Convert.ToBase64String(new PngEncoder(new PngEncoderOptions()).Encode(pixels));
        return $"""<image transform="matrix(1 0 0 -1 {x:F1} {y + height:F1})" width="{width:F1}" height="{height:F1}" preserveAspectRatio="none" """
            + $"""style="image-rendering:pixelated" href="data:image/png;base64,{png}"/>""";
    }

    private string Scale(double width, double top)
    {
        const int Steps = 120;
        const double Length = 320;
        var pixels = new OxyColor[Steps, 1];
        for (int step = 0; step < Steps; step++)
            pixels[step, 0] = colours.Of(colours.Most * ((2 * (step + 0.5) / Steps) - 1));
        var svg = new StringBuilder(Picture(pixels, (width - Length) / 2, top + 18, Length, 12));

        // A threshold near the scale's end would print over it.
        double[] ticks =
            colours.Threshold < 0.8 * colours.Most
                ? [0, colours.Threshold, colours.Most]
                : [0, colours.Threshold];
        foreach (double t in ticks.Concat(ticks[1..].Select(tick => -tick)))
            svg.Append(Text((width / 2) + (t / colours.Most * Length / 2), top + 46, $"{t:0.#}"));
        return svg.Append(
                Text(((width - Length) / 2) - 12, top + 29, "t", " font-style=\"italic\"")
            )
            .ToString();
    }

    protected sealed record View(int Across, int Up, int Along);

    /// <summary>Where a view lies in the figure.</summary>
    protected sealed record Frame(double Left, double Top, double Scale, Extent Across, Extent Up)
    {
        public double Width => Scale * Across.Length;

        public double Height => Scale * Up.Length;

        /// <summary>The middle of a voxel.</summary>
        public (double X, double Y) Of(Grid grid, int voxel) =>
            (
                Left + (Scale * Across.VoxelSize * (Across.Steps(grid, voxel) + 0.5)),
                Top + Height - (Scale * Up.VoxelSize * (Up.Steps(grid, voxel) + 0.5))
            );
    }
}
