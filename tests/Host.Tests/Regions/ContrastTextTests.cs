using CsCheck;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Stats;

namespace GpuSelective.Host.Tests.Regions;

/// <summary>The parser of --contrast.</summary>
internal sealed class ContrastTextTests : ToolFixture
{
    [TestCase("case - contol", "character 8", "no 'contol'", "'case', 'control'")]
    [TestCase("case * control", "cannot be multiplied")]
    [TestCase("(case - control", "character 1", "not closed")]
    [TestCase("case control", "character 6", "expected + - * or /")]
    [TestCase("case / 0", "other than zero")]
    [TestCase("2 - 1", "backquotes")]
    [TestCase("case - case", "compares nothing")]
    public void ABadContrastIsRefused(string contrast, params string[] parts) =>
        Run("regions", Betas, "--samples", Sheet, "--contrast", contrast).Refused(parts);

    /// <summary>A formula is built up with its value at three points, which its weights must give too.</summary>
    [Test]
    public void AContrastsWeightsGiveTheValueOfItsFormula() => Gen.Int.ForAll(300, seed =>
        {
            var random = new Random(seed);
            (string Text, double Value)[] names =
            [
                ("a.1", 1),
                ("`b - c`", Math.PI),
                ("`2`", Math.E),
            ];
            (string Text, double Value) Formula(int depth)
            {
                if (depth == 0)
                    return names[random.Next(3)];
                var ((left, x), (right, y), k) = (
                    Formula(depth - 1),
                    Formula(random.Next(depth)),
                    random.Next(1, 9) / 2.0
                );
                return random.Next(5) switch
                {
                    0 => ($"{left} + {right}", x + y),
                    1 => ($"{left}-({right})", x - y),
                    2 => ($"{k} * ( {left} )", k * x),
                    3 => ($"({left})/{k}*2", x / k * 2),
                    _ => ($"-({left})", -x),
                };
            }

            (string text, double value) = Formula(4);
            Dictionary<string, double> weights = ContrastText.Weights(
                $"{text} + z",
                ["a.1", "b - c", "2", "z"]
            );
            Assert.That(
                names.Sum(name => name.Value * weights.GetValueOrDefault(name.Text.Trim('`'))),
                Is.EqualTo(value).Within(1e-9)
            );
        });

    [Test]
    public void AnyTextIsAContrastOrGetsAMessage() =>
        Gen.Char["ab12.+-*/()` e"]
            .Array[0, 9]
            .ForAll(3000, letters =>
            {
                try
                {
                    Assert.That(
                        ContrastText.Weights(new string(letters), ["a", "b"]).Values,
                        Is.Not.Empty.And.None.NaN
                    );
                }
                catch (InvalidInputException error)
                {
                    Assert.That(error.Message, Does.StartWith("--contrast"));
                }
            });
}
