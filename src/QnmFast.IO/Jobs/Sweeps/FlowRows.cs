using System.Text;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>Writes where the power goes as CSV: a row for each input, or for each of its orders.</summary>
/// <param name="stream">Takes the file.</param>
/// <param name="quantity">Orders or layers.</param>
/// <param name="places">The headings of the columns that come first: any parameters, and then the frequency.</param>
internal sealed class FlowRows(Stream stream, SpectrumQuantity quantity, IEnumerable<string> places)
{
    /// <summary>The frequencies that are solved before any is written.</summary>
    public const int PieceLength = 256;

    private bool hasHeading;

    /// <summary>A source's flows.</summary>
    /// <exception cref="ArgumentException">It has none.</exception>
    public static Func<double[], PowerFlow[]> SolverOf(SpectrumSource source) => source.Flows
        ?? throw new ArgumentException("Orders and layers need a structure's direct solves; S does not hold them.");

    /// <summary>The rows of each frequency differ in number, which no array holds.</summary>
    public static void CheckName(string? path)
    {
        if ((Path.GetExtension(path) ?? "").ToUpperInvariant() is not ("" or ".CSV" or ".TXT"))
            throw new ArgumentException($"{path}: orders and layers are written as .csv, or plotted.");
    }

    /// <param name="parameters">The values of the parameters.</param>
    /// <param name="positions">Some frequencies, on the user's axis.</param>
    /// <param name="flows">Each input's flow, at one frequency after another.</param>
    public void Add(double[] parameters, ReadOnlySpan<double> positions, PowerFlow[] flows)
    {
        var text = new StringBuilder();
        if (!hasHeading)
            text.AppendJoin(',', places.Append("input").Concat(Headings(flows[0]))).Append('\n');
        hasHeading = true;
        int inputs = flows.Length / positions.Length;
        foreach ((int i, PowerFlow flow) in flows.Index())
        {
            string start = Joined([.. parameters, positions[i / inputs], i % inputs + 1]);
            foreach (string row in Rows(flow))
                text.Append(start).Append(',').Append(row).Append('\n');
        }

        stream.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }

    private static string Joined(IEnumerable<double> values) =>
        string.Join(',', values.Select(value => Invariant($"{value + 0.0}")));

    private IEnumerable<string> Headings(PowerFlow flow) => quantity == SpectrumQuantity.Orders
        ? ["side", "m", "n", "power"]
        : ["reflected", "transmitted", .. flow.Absorbed.Select((_, layer) => Invariant($"layer{layer}"))];

    private IEnumerable<string> Rows(PowerFlow flow) => quantity == SpectrumQuantity.Orders
        ? flow.Orders.Select(order => $"{(order.IsTransmitted ? 'T' : 'R')},{Joined([order.M, order.N, order.Power])}")
        : [Joined([flow.Reflected, flow.Transmitted, .. flow.Absorbed])];
}
