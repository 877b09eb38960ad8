using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// The comment <c>! Port Impedance re im …</c> that HFSS, and tools that follow it, put after each frequency's data. It
/// may run over several lines, and for terminal data it may be a whole matrix.
/// </summary>
internal sealed partial class ImpedanceComments
{
    private const string Start = "Port Impedance";
    private const int LongestBlock = 2 * ModeSet.MaxPorts * ModeSet.MaxPorts;

    private readonly GrowingArray<double> numbers = new();
    private int blocks, blockStart, blockLength = -1;
    private bool isOpen, isRagged;

    /// <summary>
    /// The waves that S is defined by, which scikit-rf states in a comment; null for a field solver's traveling waves.
    /// </summary>
    public Func<Complex, PortWaves>? Definition { get; private set; }

    public bool ArePresent => blocks > 0;

    /// <summary>Takes the text after a line's <c>!</c>.</summary>
    public void See(string comment)
    {
        string text = comment.Trim();
        if (WaveDefinition().Match(text) is { Success: true } stated)
            Definition = stated.Groups[1].Value == "power" ? PortWaves.Power : PortWaves.Pseudo;

        bool starts = text.StartsWith(Start, StringComparison.OrdinalIgnoreCase);
        double[] values = starts || isOpen ? Numbers(starts ? text[Start.Length..] : text) : [];
        if (starts || values.Length == 0)
            Close();
        if (values.Length == 0)
            return;
        blocks += starts ? 1 : 0;
        isOpen = true;
        isRagged |= numbers.Count - blockStart > LongestBlock || numbers.Count > 2 * Spectrum.MaxValues;
        if (!isRagged)
            numbers.Add(values);
    }

    /// <summary>A line of data ends a block.</summary>
    public void Close()
    {
        if (!isOpen)
            return;
        isRagged |= blockLength >= 0 && numbers.Count - blockStart != blockLength;
        blockLength = numbers.Count - blockStart;
        blockStart = numbers.Count;
        isOpen = false;
    }

    /// <summary>
    /// Port p's impedance at <c>[f * ports + p]</c> in exp(−iωt); or null, and why they cannot be used.
    /// </summary>
    public Complex[]? Impedances(int points, int ports, out string obstacle)
    {
        Close();
        obstacle = "they are not one impedance for each port and frequency";
        bool isMatrix = blockLength == 2 * ports * ports;
        if (isRagged || !(isMatrix || blockLength == 2 * ports) || (blocks != points && blocks != 1))
            return null;

        double[] all = numbers.ToArray();
        int step = isMatrix ? ports + 1 : 1;
        obstacle = "they couple the ports to each other";
        if (isMatrix && all.Where((_, i) => i % blockLength / 2 % step != 0).Any(value => value != 0))
            return null;

        var impedances = new Complex[points * ports];
        for (int i = 0; i < impedances.Length; i++)
        {
            int at = i / ports % blocks * blockLength + 2 * step * (i % ports);
            impedances[i] = new(all[at], -all[at + 1]);
        }

        obstacle = "some are zero or negative";
        return Array.TrueForAll(impedances, z => z != 0 && z.Real >= -Roundoff.Typed * z.Magnitude) ? impedances : null;
    }

    /// <summary>Empty unless the text is only numbers.</summary>
    private static double[] Numbers(string text)
    {
        double[] values =
        [
            .. TouchstoneHeader.Words(text)
                .Select(word => NumberText.TryParseReal(word, out double x) ? x : double.NaN),
        ];
        return values.Contains(double.NaN) ? [] : values;
    }

    [GeneratedRegex("S-parameter uses the (power|pseudo) definition")]
    private static partial Regex WaveDefinition();
}
