using GpuSelective.Host.Formats;
using GpuSelective.Host.Tables;

namespace GpuSelective.Host.Inputs.Effects;

/// <summary>Correlations with their sample sizes.</summary>
internal sealed class CorrelationReader(int correlation, int size, string description)
    : IEffectReader
{
    public EffectKind Kind => EffectKind.Correlation;

    public int Width => 2;

    public string Description => description;

    /// <summary>
    /// Null if the table has none, or has estimates with standard errors of their own.
    /// </summary>
    public static CorrelationReader? Find(Header header)
    {
        int column = header.Candidates(Role.Correlation).FirstOrDefault(-1);
        int named = header.WasNamed(Role.Estimate)
            ? header.Candidates(Role.Estimate).FirstOrDefault(-1)
            : -1;
        if (header.Overrides.Scale == Scale.Correlation)
        {
            column = column >= 0 ? column : header.Candidates(Role.Estimate).FirstOrDefault(-1);
            InvalidInputException.Require(
                column >= 0 && header.Candidates(Role.SampleSize).Any(),
                $"{header.Table.Name}: correlations need --estimate-column and --n-column. "
                    + $"Found {header.Found}"
            );
        }
        else
        {
            if (header.Called(header.Format[Role.Correlation]).Contains(named))
                column = named;
            bool estimates = header
                .Candidates(Role.Estimate)
                .Concat(header.Candidates(Role.Ratio))
                .Any();
            if (
                header.Overrides.Scale is not null
                || (estimates && header.Candidates(Role.Error).Any())
            )
                return null;
        }

        if (column < 0 || !header.Candidates(Role.SampleSize).Any())
            return null;
        header.Assign(column, Role.Correlation);
        if (!header.WasNamed(Role.Estimate) && header.Overrides.Scale is null)
        {
            int rival = ((Role[])[Role.Correlation, Role.Estimate, Role.Ratio])
                .SelectMany(header.Candidates)
                .FirstOrDefault(
                    other =>
                        !header.Values(other).SequenceEqual(header.Values(column))
                        && header.Values(other).Length > 0,
                    -1
                );
            if (rival >= 0)
                throw new InvalidInputException(
                    $"{header.Table.Name}: {header.Quote(column)} and {header.Quote(rival)} could each "
                        + "hold the estimates. Name one in --estimate-column"
                );
        }

        int size = header.Take(Role.SampleSize);
        return new CorrelationReader(
            column,
            size,
            string.Join(" and ", header.Describe(Role.Correlation, Role.SampleSize))
        );
    }

    [MethodImpl(AggressiveOptimization)]
    public bool Read(Rows row, Span<double> values)
    {
        double r = row.Number(correlation);
        double n = row.Number(size);
        if (Math.Abs(r) > 1)
            throw row.Error(correlation, "a correlation must lie between -1 and 1");
        if (n < 0)
            throw row.Error(size, "a sample size cannot be negative");
        values[0] = r;
        values[1] = n;
        return false;
    }
}
