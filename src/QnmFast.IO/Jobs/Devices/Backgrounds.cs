namespace QnmFast.IO;

/// <summary>The constant background that a table's modes stand on, to and from words.</summary>
internal static class Backgrounds
{
    /// <summary>A table's background, in words.</summary>
    public static string Describe(ModeSet modes)
    {
        Complex[] c = modes.DirectOrDefault();
        return c.SequenceEqual(DirectMatrix.MinusIdentity(modes.Ports)) ? "mirror"
            : modes.Ports % 2 == 0 && c.SequenceEqual(Through(modes.Ports)) ? "through"
            : "matrix";
    }

    public static ModeTable Apply(string text, ModeTable table)
    {
        ModeSet modes = table.Modes;
        Complex[] matrix = text switch
        {
            "mirror" => DirectMatrix.MinusIdentity(modes.Ports),
            "through" when modes.Ports % 2 == 0 => Through(modes.Ports),
            "through" =>
                throw new ArgumentException(
                    $"--direct through joins ports in pairs, and there are {modes.Ports}; give a matrix."),
            _ => Matrix(text, modes.Ports),
        };
        var changed = new ModeSet(modes.Poles, modes.Couplings, modes.Ports, modes.Options with { Direct = matrix });
        IReadOnlyList<string> notes = Diagnostic.Join(table.Notes, changed.Notes);
        return table.WithKnownBackground() with { Modes = changed, Notes = notes };
    }

    /// <summary>
    /// Port p passes to port p + P/2: the first half of the ports is the front, and the second the back.
    /// </summary>
    private static Complex[] Through(int ports)
    {
        bool Joins(int entry) => Math.Abs(entry / ports - entry % ports) == ports / 2;
        return [.. Enumerable.Range(0, ports * ports).Select(entry => Joins(entry) ? Complex.One : Complex.Zero)];
    }

    private static Complex[] Matrix(string text, int ports)
    {
        string[] words = text.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries);
        Complex[] entries =
            Array.ConvertAll(words, word => NumberText.TryParse(word, out Complex entry) ? entry : Complex.NaN);
        return entries.Length == ports * ports && Array.TrueForAll(entries, Complex.IsFinite)
            ? entries
            : throw new ArgumentException(
                $"--direct takes through, mirror, or {ports * ports} numbers such as 0.6 or 0.8i, "
                + $"not {UserText.Quote(text)}.");
    }
}
