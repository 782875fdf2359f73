using System.Reflection;

namespace GpuSelective.Stats;

/// <summary>Which build of the library this is.</summary>
public static class Software
{
    private const int ShortCommitLength = 7;

    private static readonly string[] s_build = typeof(Software)
        .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
        .InformationalVersion.Split('+', 2);

    /// <summary>The release, such as 0.3.0.</summary>
    public static string Version => s_build[0];

    /// <summary>The commit that was built, or null if the sources did not say.</summary>
    public static string? Commit => s_build.ElementAtOrDefault(1);

    /// <summary>What a methods paragraph calls this build, such as "gpusel 0.3.0 (1a2b3c4)".</summary>
    public static string Name =>
        Commit is null
            ? $"gpusel {Version}"
            : $"gpusel {Version} ({string.Concat(Commit.Take(ShortCommitLength))})";
}
