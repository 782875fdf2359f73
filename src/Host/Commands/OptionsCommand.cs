using System.CommandLine;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;

namespace GpuSelective.Host.Commands;

/// <summary>The help as a table, from which the R and Python packages learn what each option takes.</summary>
internal sealed class OptionsCommand(IReadOnlyList<AnalysisCommand> analyses)
    : ToolCommand("options", "List every analysis's options as a table, for programs.", "")
{
    public override int Execute(ParseResult parsed, Session session)
    {
        (string Analysis, OptionGuide Guide)[] rows =
        [
            .. from analysis in analyses
            from guide in analysis.Guides()
            select (analysis.Name, guide),
        ];
        Column[] columns =
        [
            Column.Text("analysis", i => rows[i].Analysis),
            Column.Text("option", i => rows[i].Guide.Name),
            Column.Text("kind", i => Words.Underscored(rows[i].Guide.Kind)),
            Column.Flag("usual", i => rows[i].Guide.IsUsual),
            Column.Text("default", i => rows[i].Guide.Default),
            Column.Text("words", i =>
                rows[i].Guide.Words is [_, ..] words ? string.Join(',', words) : null
            ),
            Column.Text("description", i => rows[i].Guide.Option.Description),
        ];
        TableWriter.Write(session.Terminal.Output, columns, rows.Length, new Execution());
        return 0;
    }
}
