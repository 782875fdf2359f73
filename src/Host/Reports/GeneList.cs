using System.Text.Json;

namespace GpuSelective.Host.Reports;

/// <summary>A gene on a chromosome of the data. Its strand is 1, -1, or 0 if that is not known.</summary>
internal readonly record struct PlacedGene(
    string Chromosome,
    string Name,
    long Start,
    long End,
    int Strand
);

/// <summary>The genes that a run knew, as genes.js reads them.</summary>
/// <param name="names">All of them, so that a search can tell a gene without rows from an unknown word.</param>
/// <param name="placed">Those whose places are wanted.</param>
internal sealed class GeneList(IEnumerable<string> names, IEnumerable<PlacedGene> placed)
{
    public void Write(Utf8JsonWriter json)
    {
        HashSet<string> written = [];
        json.WriteStartObject();
        JsonLists.WriteLists(json, "placed", placed.GroupBy(gene => gene.Chromosome), own =>
        {
            json.WriteStringValue(own.Key);
            long previous = 0;
            foreach (PlacedGene gene in own)
            {
                // Steps and lengths are shorter than positions.
                json.WriteStringValue(gene.Name);
                JsonLists.WriteNumbers(
                    json,
                    gene.Start - previous,
                    gene.End - gene.Start,
                    gene.Strand
                );
                previous = gene.Start;
                written.Add(gene.Name);
            }
        });
        json.WriteStartArray("others");
        foreach (string name in names.Where(written.Add))
            json.WriteStringValue(name);
        json.WriteEndArray();
        json.WriteEndObject();
    }
}
