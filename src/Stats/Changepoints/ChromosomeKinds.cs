namespace GpuSelective.Stats.Changepoints;

internal enum ChromosomeKind
{
    Autosome,
    X,
    Y,
    Mitochondrial,
}

/// <summary>Tells the autosomes from the chromosomes whose usual number of copies is not two.</summary>
internal static class ChromosomeKinds
{
    /// <summary>
    /// Autosomes are numbered by falling length. So where 23 is over twice as long as 22, and no
    /// number passes 24, they are the human X and Y.
    /// </summary>
    public static ChromosomeKind[] Of((string Name, long Last)[] chromosomes)
    {
        string[] keys = Array.ConvertAll(chromosomes, own => Chromosomes.Key(own.Name));
        long? Last(string key) =>
            Array.IndexOf(keys, key) is var c and >= 0 ? chromosomes[c].Last : null;
        bool numbered = Last("23") > 2 * Last("22") && Last("25") is null;
        return Array.ConvertAll(keys, key => key switch
            {
                "X" => ChromosomeKind.X,
                "Y" => ChromosomeKind.Y,
                "MT" => ChromosomeKind.Mitochondrial,
                "23" when numbered => ChromosomeKind.X,
                "24" when numbered => ChromosomeKind.Y,
                _ => ChromosomeKind.Autosome,
            });
    }
}
