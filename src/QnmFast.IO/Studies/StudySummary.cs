using System.Text;
using System.Text.Json.Nodes;
using QnmFast.Studies;

namespace QnmFast.IO;

/// <summary>
/// The yield, the best designs and the points for a plot, gathered from a study's rows in constant memory.
/// </summary>
internal sealed class StudySummary(StudyFile input)
{
    private const int BestCount = 5, MostPoints = 100_000;

    private readonly List<(double Score, string Row)> best = [];
    private readonly int firstMeasure = 1 + input.Study.Variations.Count;
    private readonly int firstGrid = input.Study.Variations.TakeWhile(variation => variation.Values.Count == 0).Count();
    private readonly long stride = (input.Study.Designs / MostPoints) | 1;
    private readonly SpreadShares shares = new(input.Study.Variations);
    private long designs, failed, passed;

    /// <summary>The first grid parameter, which a plot has along its axis; null if all are random.</summary>
    public Variation? Axis => input.Study.Variations.ElementAtOrDefault(firstGrid);

    /// <summary>That parameter and the first measure, for evenly spaced designs.</summary>
    public List<(double Parameter, double Value)> Points { get; } = [];

    public double Yield => (double)passed / designs;

    public long Failed => failed;

    public void Add(ReadOnlySpan<byte> row)
    {
        static ReadOnlySpan<byte> Cell(ReadOnlySpan<byte> row, int column)
        {
            for (; column > 0; column--)
                row = row[(row.IndexOf((byte)',') + 1)..];
            return row[..row.IndexOf((byte)',')];
        }

        passed += row.EndsWith(",1,\n"u8) ? 1 : 0;
        designs++;
        if (!double.TryParse(Cell(row, firstMeasure), CultureInfo.InvariantCulture, out double value))
        {
            failed++;
            return;
        }

        if (double.IsFinite(value))
            shares.Add(row[(row.IndexOf((byte)',') + 1)..], value);
        if (designs % stride == 0 && double.IsFinite(value))
            Points.Add(
                (Axis is null ? 0 : double.Parse(Cell(row, 1 + firstGrid), CultureInfo.InvariantCulture), value));
        double score = input.Measures[0].LowerIsBetter ? value : -value;
        if (best.Count < BestCount || score < best[^1].Score)
            Keep(score, Encoding.UTF8.GetString(row));
    }

    public JsonObject ToJson() => new()
    {
        ["designs"] = designs,
        ["failed"] = failed,
        ["passed"] = passed,
        ["yield"] = Yield,
        ["method"] = input.Study.Method,
        ["best_by"] = $"{(input.Measures[0].LowerIsBetter ? "lowest" : "highest")} {input.Measures[0].Measure.Name}",
        ["spread"] = shares.ToJson(),
        ["best"] = new JsonArray([.. best.Select(design => Describe(design.Row))]),
    };

    private JsonObject Describe(string row)
    {
        var json = new JsonObject();
        foreach ((string name, string cell) in input.Columns[..^1].Zip(row.Split(',')))
            json[name] = NumberText.TryParseReal(cell, out double number) ? number : null;
        return json;
    }

    private void Keep(double score, string row)
    {
        best.Insert(best.Count(other => other.Score <= score), (score, row));
        if (best.Count > BestCount)
            best.RemoveAt(BestCount);
    }
}
