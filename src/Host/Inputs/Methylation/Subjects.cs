using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>Notices samples that come from one person and are taken as independent.</summary>
internal static class Subjects
{
    /// <summary>A TCGA barcode starts with its patient's, such as TCGA-A6-2671.</summary>
    private const int TcgaPatientLength = 12;

    /// <summary>What a column of people is called, in plain form.</summary>
    public static readonly string[] ColumnNames =
    [
        "patient",
        "patientid",
        "donor",
        "donorid",
        "subject",
        "subjectid",
        "individual",
        "person",
        "participant",
        "caseid",
    ];

    /// <param name="sheet">The sheet.</param>
    /// <param name="samples">Those in use.</param>
    /// <param name="adjusted">The sheet's columns that are covariates.</param>
    /// <param name="run">Where to warn.</param>
    public static void WarnIfRepeated(
        SampleSheet sheet,
        Sample[] samples,
        int[] adjusted,
        RunContext run
    )
    {
        int column = Array.FindIndex(sheet.Columns, name =>
            ColumnNames.Contains(Words.Plain(name))
        );
        string[] subjects =
            column >= 0
                ?
                [
                    .. new SheetColumn(sheet, column, samples).Labels.Where(label =>
                        !Numbers.IsMissing(label)
                    ),
                ]
                :
                [
                    .. samples
                        .Where(sample =>
                            sample.Name.Length > TcgaPatientLength
                            && sample.Name.StartsWith("TCGA", StringComparison.Ordinal)
                        )
                        .Select(sample => sample.Name[..TcgaPatientLength]),
                ];
        int distinct = subjects.Distinct().Count();
        if (distinct == subjects.Length || adjusted.Contains(column))
            return;
        run.Warn(
            $"{subjects.Length:N0} samples come from {distinct:N0} people, but are treated as independent. "
                + (
                    column >= 0
                        ? $"Use --donor {sheet.Columns[column]}, or --pair {sheet.Columns[column]} if everyone is in both groups"
                        : "Add a column of patients to the sheet, and name it in --donor"
                )
        );
    }
}
