using System.Text.Json.Nodes;
using QnmFast.Studies;

namespace QnmFast.IO;

/// <summary>
/// Each parameter's share of the variance of a measure: the variance of the measure's mean at fixed values of that
/// parameter, which is Sobol's first-order index. What the shares leave of 1 needs several parameters at once.
/// </summary>
internal sealed class SpreadShares(IReadOnlyList<Variation> variations)
{
    /// <summary>With this many bins, what varies within one is about a hundredth of a linear effect.</summary>
    private const int Bins = 24;

    /// <summary>The bins of a random parameter reach this many times its spread, and the outer ones beyond.</summary>
    private const double Reach = 3;

    /// <summary>The parameters that are listed.</summary>
    private const int MostListed = 8;

    private readonly (double Least, double Width)[] ranges = [.. variations.Select(RangeOf)];
    private readonly (long Count, double Sum)[] bins = new (long, double)[variations.Count * Bins];
    private long count;
    private double origin, sum, squares;

    /// <summary>Takes a design by its row's cells from the first parameter on.</summary>
    public void Add(ReadOnlySpan<byte> cells, double measure)
    {
        // Sums about the first value keep the digits of a spread that is small beside it.
        origin = count++ == 0 ? measure : origin;
        measure -= origin;
        sum += measure;
        squares += measure * measure;
        for (int v = 0; v < ranges.Length; v++)
        {
            int end = cells.IndexOf((byte)',');
            double value = double.Parse(cells[..end], CultureInfo.InvariantCulture);
            double place = (value - ranges[v].Least) / ranges[v].Width;
            ref var bin = ref bins[v * Bins + (place > 0 ? (int)Math.Min(place * Bins, Bins - 1) : 0)];
            bin = (bin.Count + 1, bin.Sum + measure);
            cells = cells[(end + 1)..];
        }
    }

    /// <summary>The largest shares, by name; none if the measure does not vary.</summary>
    public JsonObject ToJson()
    {
        double total = squares - sum * sum / count;
        double Share(int v)
        {
            (long Count, double Sum)[] used = Array.FindAll(bins[(v * Bins)..((v + 1) * Bins)], bin => bin.Count > 0);
            double between = used.Sum(bin => bin.Sum * bin.Sum / bin.Count) - sum * sum / count;

            // Chance alone parts the means of random bins by this much.
            bool isRandom = variations.Any(each => each.Values.Count == 0) && count > used.Length;
            double byChance = isRandom ? (total - between) * (used.Length - 1) / (count - used.Length) : 0;
            return Math.Round(Math.Clamp((between - byChance) / total, 0, 1), 3);
        }

        var shares = variations.Select((each, v) => (each.Parameter.Name, Share: Share(v))).Where(_ => total > 0);
        var largest = shares.OrderByDescending(each => each.Share).Take(MostListed);
        return new JsonObject(largest.Select(each => KeyValuePair.Create(each.Name, (JsonNode?)each.Share)));
    }

    private static (double Least, double Width) RangeOf(Variation variation) => variation.Values is [_, ..] grid
        ? (grid.Min(), grid.Max() - grid.Min())
        : (variation.Parameter.Nominal - Reach * variation.Spread, 2 * Reach * variation.Spread);
}
