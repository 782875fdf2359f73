using System.Text;
using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Reports;
using GpuSelective.Stats.Signs;
using OxyPlot;
using static GpuSelective.Host.Inputs.Images.Extent;

namespace GpuSelective.Host.Signs;

/// <summary>Axial slices through the tested voxels, with the subject's left on the left.</summary>
internal sealed class Slices : IFigure
{
    public const string Caption =
        "Red voxels are surely positive and blue ones surely negative; the deeper the colour, the farther the interval is from 0. "
        + "Grey voxels were tested and not selected. The subject's left is on the left, and the front is up.";

    private const int Across = 6;
    private const int MostSlices = 3 * Across;
    private const int CellWidth = 180;
    private const int LabelHeight = 22;
    private const int Margin = 4;

    /// <summary>A finer grid is thinned to this, about the pixels that a slice has on a screen.</summary>
    private const int MostPixels = 180;

    /// <summary>An interval this many standard errors from 0 has the full colour.</summary>
    private const double FullColour = 3;

    private readonly StatisticMap _map;
    private readonly SignResults _results;
    private readonly Extent[] _extents;

    public Slices(StatisticMap map, SignResults results)
    {
        _map = map;
        _results = results;
        _extents = Extent.Of(map.Header.Grid, map.Voxels);
    }

    public bool Wide => true;

    public string Svg(string id)
    {
        int slices = Math.Min(MostSlices, _extents[Top].Voxels);
        double width = CellWidth - (2 * Margin);
        double height =
            width * Math.Clamp(_extents[Front].Length / _extents[Right].Length, 0.25, 2);
        double rowHeight = height + LabelHeight + Margin;
        int rows = (slices + Across - 1) / Across;
        var svg = new StringBuilder(
            $"""<svg role="img" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {Across * CellWidth} {rows * rowHeight:F0}" """
                + """font-family="Helvetica,Arial,sans-serif" font-size="12" text-anchor="middle">"""
        );
        for (int slice = 0; slice < slices; slice++)
        {
            int plane = _extents[Top].Offset(slice, slices);
            int centre = plane + _extents[Right].Offset(0, 1) + _extents[Front].Offset(0, 1);
            double x = (slice % Across * CellWidth) + Margin;
            double y = (slice / Across * rowHeight) + LabelHeight;
            svg.Append(
                    $"""<text x="{x + (width / 2)}" y="{y - Margin:F0}">z = {_map.Header.Grid.Millimetres(centre, Top):0.#} mm</text>"""
                )
                .Append(
                    $"""<image x="{x}" y="{y:F0}" width="{width}" height="{height:F0}" preserveAspectRatio="none" """
                )
                .Append(
                    $"""style="image-rendering:pixelated" href="data:image/png;base64,{Png(plane)}"/>"""
                );
        }

        return svg.Append("</svg>").ToString();
    }

    private string Png(int plane)
    {
        int columns = Math.Min(MostPixels, _extents[Right].Voxels);
        int rows = Math.Min(MostPixels, _extents[Front].Voxels);
        var pixels = new OxyColor[columns, rows];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
                pixels[column, rows - 1 - row] = Colour(
                    plane
                        + _extents[Front].Offset(row, rows)
                        + _extents[Right].Offset(column, columns)
                );
        }

        return Convert.ToBase64String(new PngEncoder(new PngEncoderOptions()).Encode(pixels));
    }

    private OxyColor Colour(int voxel)
    {
        const double Palest = 0.45;
        int item = Array.BinarySearch(_map.Voxels, voxel);
        if (item < 0 || double.IsNaN(_results.Score(item)))
            return OxyColors.White;
        if (_results.Sign(item) == 0)
            return OxyColor.Interpolate(
                Chart.Faint,
                Chart.Grey,
                Math.Min(1, Math.Abs(_results.Score(item)) / FullColour)
            );
        bool positive = _results.Sign(item) > 0;
        double distance = positive ? _results.Lower(item)!.Value : -_results.Upper(item)!.Value;
        return OxyColor.Interpolate(
            OxyColors.White,
            positive ? Chart.Red : Chart.Blue,
            double.Lerp(Palest, 1, Math.Clamp(distance / FullColour, 0, 1))
        );
    }
}
