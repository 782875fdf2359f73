namespace GpuSelective.Kernels.Voxels;

/// <summary>
/// One relabelling or resample, as linear forms in a voxel's values y. With a = effect·y, the residual
/// sum of squares is Σ squares y² - Σ (nuisance·y)² - a², and t is a over the root of its mean.
/// </summary>
/// <param name="Effect">The effect's form.</param>
/// <param name="Nuisance">One for each covariate.</param>
/// <param name="Squares">Null if every weight is 1.</param>
/// <param name="Scale">The refitted effect is a times this, and times the voxel's length.</param>
internal sealed record Refit(
    double[] Effect,
    double[][] Nuisance,
    double[]? Squares = null,
    double Scale = 1
);
