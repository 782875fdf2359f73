using System.Globalization;
using System.Xml.Linq;
using GpuSelective.Host.Reports;

namespace GpuSelective.Host.Tests.Reports;

internal sealed class DotsTests
{
    /// <summary>The line is OxyPlot's own work. The label imitates what stands in for the dots.</summary>
    [Test]
    public void DotsLieWhereALineThroughThemDoesAndKeepTheirTurn()
    {
        (double, double)[] points = [(1, 2), (4, 9), (8, 3)];
        string svg = new Chart(wide: false)
            .X("x", (0, 10))
            .Y("y", (0, 10))
            .Points(points, Chart.Red, "<ellipse cx=\"-9\" cy=\"-9\"")
            .Line(points, Chart.Green)
            .Points(points[..1], Chart.Blue)
            .Svg("f");
        XElement[] marks =
        [
            .. XElement
                .Parse(svg)
                .Descendants()
                .Where(element =>
                    element.Attribute("d") is not null
                    || element.Attribute("style")?.Value.Contains("rgb(0,158,115)") == true
                ),
        ];
        static double[] Numbers(XElement mark, string attribute, params string[] separators) =>
            Array.ConvertAll(
                mark.Attribute(attribute)!
                    .Value.Split(separators, StringSplitOptions.RemoveEmptyEntries),
                text => double.Parse(text, CultureInfo.InvariantCulture)
            );

        Assert.That(
            marks.Select(mark => mark.Attribute("stroke")?.Value),
            Is.EqualTo(new[] { "#d55e00", null, "#0072b2" })
        );
        Assert.That(
            Numbers(marks[0], "d", "M", " ", "h0").Select(tenths => tenths / 10),
            Is.EqualTo(Numbers(marks[1], "points", " ", ",")).Within(0.051)
        );
    }
}
