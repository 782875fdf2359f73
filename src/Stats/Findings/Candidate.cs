namespace GpuSelective.Stats.Findings;

/// <summary>A set of sites that was picked for its size, mirrored so that its effect is positive.</summary>
/// <param name="Size">Its mean effect as observed.</param>
/// <param name="Sites">How many it has.</param>
/// <param name="Floor">The least size with which it would have been picked.</param>
/// <param name="EdgeBias">How much choosing its edges has raised the size, on average.</param>
/// <param name="Evidence">What its residuals say.</param>
internal readonly record struct Candidate(
    double Size,
    int Sites,
    double Floor,
    double EdgeBias,
    Evidence Evidence
);

/// <summary>What is said of a <see cref="Candidate"/>, mirrored as it is.</summary>
/// <param name="Effect">Corrected for selection.</param>
/// <param name="Near">A finding's limit towards zero; NaN for any other candidate.</param>
/// <param name="Far">Its other limit.</param>
internal readonly record struct Verdict(
    double Effect,
    double Near = double.NaN,
    double Far = double.NaN
);
