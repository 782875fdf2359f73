using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Reports;
using OxyPlot;

namespace GpuSelective.Host.Clusters;

/// <summary>A map of t with its clusters, as a glass brain or as slices.</summary>
internal sealed class BrainViews
{
    /// <summary>More numbers would hide the clusters.</summary>
    private const int MostNumbered = 12;

    private readonly ClusterMap _map;
    private readonly Extent[] _extents;
    private readonly TColours _colours;

    /// <summary>Over the whole grid; NaN outside the mask.</summary>
    private readonly float[] _t;

    private readonly int[] _labels;

    public BrainViews(ClusterStudy study)
    {
        _map = study.Map;
        _extents = Extent.Of(_map.Grid, _map.Mask.Voxels);
        _t = _map.OnGrid(voxel => study.Results.T[voxel], float.NaN);
        _labels = _map.Labels();
        double threshold = study.Results.Threshold;
        double most = _map
            .Clusters.Select(cluster => Math.Abs(study.Results.T[cluster.Peaks[0]]))
            .Append(1.5 * threshold)
            .Max();
        _colours = new TColours(threshold, most);
    }

    /// <summary>The first so many clusters, seen through the brain.</summary>
    public IFigure Glass(int clusters) => new GlassBrain(this, clusters);

    /// <summary>The three planes through a cluster's peak.</summary>
    public IFigure Slices(int cluster) => new Planes(this, cluster);

    private int Peak(int cluster) => _map.Mask.Voxels[_map.Clusters[cluster].Peaks[0]];

    private sealed class GlassBrain(BrainViews brain, int clusters)
        : BrainFigure(brain._extents, brain._colours)
    {
        private bool[,] _shadow = new bool[0, 0];

        public override bool Wide => true;

        protected override string Title(View view) =>
            view.Along switch
            {
                Extent.Right => "From the right",
                Extent.Front => "From behind",
                _ => "From above",
            };

        /// <summary>Each has the greatest |t| of a cluster on its line, or else a grey by the brain's depth there.</summary>
        [MethodImpl(AggressiveOptimization)]
        protected override OxyColor[,] Pixels(View view)
        {
            (Extent across, Extent up, Extent along) = (
                Extents[view.Across],
                Extents[view.Up],
                Extents[view.Along]
            );
            var pixels = new OxyColor[across.Voxels, up.Voxels];
            _shadow = new bool[across.Voxels, up.Voxels];
            for (int column = 0; column < across.Voxels; column++)
            {
                for (int row = 0; row < up.Voxels; row++)
                {
                    int voxel =
                        across.First
                        + (column * across.Stride)
                        + up.First
                        + (row * up.Stride)
                        + along.First;
                    (int depth, float top) = (0, 0);
                    for (int step = 0; step < along.Voxels; step++, voxel += along.Stride)
                    {
                        depth += float.IsNaN(brain._t[voxel]) ? 0 : 1;
                        if (brain._labels[voxel] > 0 && brain._labels[voxel] <= clusters)
                            top = MathF.MaxMagnitude(top, brain._t[voxel]);
                    }

                    _shadow[column, row] = depth > 0;
                    pixels[column, row] =
                        top != 0
                            ? Colours.Of(top)
                            : OxyColor.Interpolate(
                                OxyColors.White,
                                Chart.Grey,
                                0.3 * depth / along.Voxels
                            );
                }
            }

            return pixels;
        }

        protected override string Marks(View view, Frame frame)
        {
            const string Halo =
                " font-weight=\"bold\" stroke=\"white\" stroke-width=\"3\" paint-order=\"stroke\"";
            string marks = "";
            for (int cluster = Math.Min(clusters, MostNumbered) - 1; cluster >= 0; cluster--)
            {
                (double x, double y) = frame.Of(brain._map.Grid, brain.Peak(cluster));
                marks += Text(x + 11, y - 7, $"{cluster + 1}", Halo);
            }

            return Outline(_shadow, frame, "#6e7781") + marks;
        }
    }

    private sealed class Planes(BrainViews brain, int cluster)
        : BrainFigure(brain._extents, brain._colours)
    {
        private bool[,] _inside = new bool[0, 0];

        public override bool Wide => false;

        protected override string Title(View view) =>
            $"{"xyz"[view.Along]} = {Math.Round(brain._map.Grid.Millimetres(brain.Peak(cluster), view.Along)) + 0} mm";

        [MethodImpl(AggressiveOptimization)]
        protected override OxyColor[,] Pixels(View view)
        {
            (Extent across, Extent up, Extent along) = (
                Extents[view.Across],
                Extents[view.Up],
                Extents[view.Along]
            );
            int plane =
                along.First + (along.Stride * along.Steps(brain._map.Grid, brain.Peak(cluster)));
            var pixels = new OxyColor[across.Voxels, up.Voxels];
            _inside = new bool[across.Voxels, up.Voxels];
            for (int column = 0; column < across.Voxels; column++)
            {
                for (int row = 0; row < up.Voxels; row++)
                {
                    int voxel =
                        plane
                        + across.First
                        + (column * across.Stride)
                        + up.First
                        + (row * up.Stride);
                    pixels[column, row] = float.IsNaN(brain._t[voxel])
                        ? OxyColors.White
                        : Colours.Of(brain._t[voxel]);
                    _inside[column, row] = brain._labels[voxel] == cluster + 1;
                }
            }

            return pixels;
        }

        protected override string Marks(View view, Frame frame)
        {
            (double x, double y) = frame.Of(brain._map.Grid, brain.Peak(cluster));
            return $"""<path stroke="#24292f" stroke-opacity="0.25" d="M{frame.Left:F1} {y:F1}h{frame.Width:F1}M{x:F1} {frame.Top:F1}v{frame.Height:F1}"/>"""
                + Outline(_inside, frame, "#24292f");
        }
    }
}
