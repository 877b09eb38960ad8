namespace QnmFast.IO;

/// <summary>Names for the entries of a matrix over ports.</summary>
public static class PortLabels
{
    /// <summary>Matches a label of <see cref="Pairs"/>, with its ports in the groups p and q.</summary>
    internal const string PairPattern = "((?<p>[1-9][0-9]{0,3})_(?<q>[1-9][0-9]{0,3})|(?<p>[1-9])(?<q>[1-9]))";

    /// <summary>11, 12, … row by row; from ten ports on 1_1, 1_2, …, because 111 would be ambiguous.</summary>
    public static string[] Pairs(int ports)
    {
        string between = ports > 9 ? "_" : "";
        return [.. Enumerable.Range(0, ports * ports).Select(i => $"{i / ports + 1}{between}{i % ports + 1}")];
    }

    internal static string[] ComplexColumns(int ports) =>
        [.. Pairs(ports).SelectMany(pair => new[] { $"s{pair}_re", $"s{pair}_im" })];
}
