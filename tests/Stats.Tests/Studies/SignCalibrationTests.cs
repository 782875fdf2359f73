using GpuSelective.Studies;
using static GpuSelective.Stats.Tests.Studies.Promise;

namespace GpuSelective.Stats.Tests.Studies;

internal sealed class SignCalibrationTests
{
    private static readonly Execution s_execution = new();

    [Test]
    [Category("Slow")]
    public void SignsKeepTheirRateUnderIndependence()
    {
        foreach (
            var cell in SignStudies
                .Run(60, s_execution)
                .First()
                .Cells.Where(cell => cell.Row.StartsWith("independent", StringComparison.Ordinal))
        )
            AssertAtMost(cell.Figure, 0.1);
    }
}
