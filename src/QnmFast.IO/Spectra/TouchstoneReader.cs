namespace QnmFast.IO;

/// <summary>Reads Touchstone 1 and 2, and conjugates S from exp(+jωt).</summary>
internal sealed class TouchstoneReader(TextFile file)
{
    private readonly TouchstoneHeader header = new(file);
    private readonly List<double> frequencies = [], record = [];
    private readonly List<Complex> s = [];
    private (int Slot, int Twin)[]? layout;
    private int ports, recordLine;
    private bool inNoise;

    public static bool Recognizes(TextFile file) =>
        TouchstoneHeader.PortsInName(file.Path) is not null
        || file.Path.EndsWith(".ts", StringComparison.OrdinalIgnoreCase)
        || file.Lines.Select(Content)
            .FirstOrDefault(text => text.Length > 0, "")
            .StartsWith("[Version]", StringComparison.OrdinalIgnoreCase);

    public Spectrum Read()
    {
        for (int line = 1; line <= file.Lines.Count && header.Section != "end"; line++)
        {
            string text = Content(file.Lines[line - 1]);
            if (text.StartsWith('['))
                header.ReadKeyword(line, text);
            else if (text.Length == 0 || inNoise || header.Section is "begininformation" or "noisedata")
                continue;
            else if (text.StartsWith('#'))
                header.ReadOptions(line, text);
            else if (header.Section == "reference")
                header.ContinueReference(line, text);
            else
                ReadNumbers(line, text);
        }

        if (record.Count > 0)
            throw Misfit();
        if (frequencies.Count == 0)
            throw file.Error(0, "the file holds no network data.");
        if (header.Frequencies is { } announced && announced != frequencies.Count)
            throw file.Error(0, Invariant($"[Number of Frequencies] is {announced}, but there are {frequencies.Count}."));

        double[] references = header.References();
        List<string> notes = header.Notes;
        if (file.Lines.Exists(line => line.Contains("! Port Impedance", StringComparison.OrdinalIgnoreCase)))
            notes.Add(
                $"{file.Path} gives port impedances in HFSS comments. They are not used: S is taken as normalized to each port's own, whatever the option line says.");
        if (references.Distinct().Count() > 1)
            notes.Add(
                $"{file.Path} has the reference impedances {string.Join(", ", references.Select(NumberText.Format))} Ω; S is not renormalized.");
        if (ports == 2 && Enumerable.Range(0, s.Count).All(i => i % 2 == 0 || s[i].Magnitude < 1e-15))
        {
            notes.Add($"In {file.Path} S12 and S22 are zero throughout, so they are taken as not measured and left out.");
            for (int i = 1; i < s.Count; i += 2)
                s[i] = Complex.NaN;
        }

        return new Spectrum(frequencies.ToArray(), s.ToArray(), ports) { Unit = header.Unit, References = references, Notes = notes };
    }

    private static string Content(string line) => line.Split('!', 2)[0].Trim();

    private void ReadNumbers(int line, string text)
    {
        if (!header.HasOptions || (header.IsVersion2 && header.Section != "networkdata"))
            throw file.Error(
                line,
                header.HasOptions
                    ? "data must follow [Network Data]."
                    : "an option line such as \"# GHz S MA R 50\" must come before the data.");
        if (layout is null)
            (ports, layout) = (header.Ports, header.Layout());
        double[] numbers = Array.ConvertAll(TouchstoneHeader.Words(text), word => NumberText.TryParseReal(word, out double value)
            ? value
            : throw file.Error(line, $"{TextFile.Quote(word)} is not a finite number."));

        // Noise rows start the frequencies over and have five columns; a repeated frequency with nine is still network data.
        inNoise =
            !header.IsVersion2
            && ports == 2
            && record.Count == 0
            && numbers.Length == 5
            && frequencies.Count > 0
            && numbers[0] <= frequencies[^1];
        if (inNoise)
            return;
        recordLine = record.Count == 0 ? line : recordLine;
        record.AddRange(numbers);
        if (record.Count > 1 + 2 * layout.Length || (record.Count % 2 == 0 && !header.IsVersion2))
            throw Misfit();
        if (record.Count < 1 + 2 * layout.Length)
            return;

        var matrix = new Complex[ports * ports];
        foreach ((int i, (int slot, int twin)) in layout.Index())
        {
            (double first, double second) = (record[1 + 2 * i], record[2 + 2 * i]);
            (double sin, double cos) = double.SinCosPi(second / 180);
            matrix[slot] = matrix[twin] = header.Format == TouchstoneFormat.RI ? new(first, -second)
                : new Complex(cos, -sin) * (header.Format == TouchstoneFormat.MA ? first : double.Exp10(first / 20));
            if (!Complex.IsFinite(matrix[slot]))
                throw file.Error(recordLine, Invariant($"{first} dB is too large."));
        }

        frequencies.Add(record[0]);
        s.AddRange(matrix);
        record.Clear();
    }

    private InputException Misfit() =>
        file.Error(
            recordLine,
            Invariant($"the data for this frequency are not the {1 + 2 * layout!.Length} numbers that {ports} port(s) need."));
}
