using System.Buffers;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace GpuSelective.Stats.Clusters;

/// <summary>
/// From a finding's raw size m, its bias b and the usual half-width h, to the effect m - b and the interval
/// from m - 2b - h to m - b/2 + h. The bootstrap knows the bias only roughly, so the interval spans half to twice of it.
/// The factors are calibrated, and not derived.
/// </summary>
internal static class ClusterCorrection
{
    private const double MostBias = 2;
    private const double LeastBias = 0.5;

    /// <summary>A resample's peak is drawn towards the observed one, so the bootstrap sees only part of its bias.</summary>
    private const double PeakBias = 1.5;

    public static ClusterFinding[] Of(
        Cluster[] findings,
        (double Mean, double Peak)[] biases,
        SubjectImages images,
        SubjectModel model,
        double level,
        Execution execution
    )
    {
        (double[][] means, double[][] peaks) = SubjectValues(findings, images, execution);
        double quantile = StudentT.InvCDF(0, 1, model.Df, (1 + level) / 2);
        double hedges = HedgesFactor(model.Df);
        return execution.Map(findings.Length, f =>
        {
            int direction = findings[f].Direction;
            (double mean, double error, double deviation) = model.Fit(means[f]);
            (double peak, double peakError, _) = model.Fit(peaks[f]);

            // The deviation is estimated too, which adds d² / (2 df) to the variance of d.
            double d = hedges * mean / deviation;
            double dError = Math.Sqrt(Math.Pow(error / deviation, 2) + (d * d / (2 * model.Df)));
            return new ClusterFinding(
                Corrected(mean, biases[f].Mean, quantile * error, direction),
                Corrected(d, hedges * biases[f].Mean / deviation, quantile * dError, direction),
                Corrected(peak, PeakBias * biases[f].Peak, quantile * peakError, direction),
                means[f]
            );
        });
    }

    /// <summary>Nothing passes zero, as a finding's sign is vouched for by its rate.</summary>
    public static CorrectedValue Corrected(
        double observed,
        double bias,
        double halfWidth,
        int direction
    )
    {
        double size = direction * observed;
        double Signed(double value) => value > 0 ? direction * value : 0;
        double near = Signed(size - (MostBias * bias) - halfWidth);
        double far = Signed(size - (LeastBias * bias) + halfWidth);
        return new CorrectedValue(
            observed,
            Signed(size - bias),
            Math.Min(near, far),
            Math.Max(near, far)
        );
    }

    /// <summary>Makes d unbiased: Γ(df/2) / (√(df/2) Γ((df - 1)/2)). With one degree of freedom nothing can.</summary>
    private static double HedgesFactor(int df) =>
        df > 1
            ? Math.Exp(
                SpecialFunctions.GammaLn(df / 2.0) - SpecialFunctions.GammaLn((df - 1) / 2.0)
            ) / Math.Sqrt(df / 2.0)
            : 1;

    /// <summary>For each finding, each subject's mean over it and value at its peak.</summary>
    private static (double[][] Means, double[][] Peaks) SubjectValues(
        Cluster[] findings,
        SubjectImages images,
        Execution execution
    )
    {
        double[][] means = Array.ConvertAll(findings, _ => new double[images.Subjects]);
        double[][] peaks = Array.ConvertAll(findings, _ => new double[images.Subjects]);
        execution.For(images.Subjects, subject =>
        {
            float[] image = ArrayPool<float>.Shared.Rent(images.Mask.Count);
            images.Read(subject, 0, image.AsSpan(0, images.Mask.Count));
            for (int f = 0; f < findings.Length; f++)
                (means[f][subject], peaks[f][subject]) = (
                    findings[f].MeanOf(image),
                    image[findings[f].Peaks[0]]
                );
            ArrayPool<float>.Shared.Return(image);
        });
        return (means, peaks);
    }
}
