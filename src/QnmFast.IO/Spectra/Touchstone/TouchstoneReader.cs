namespace QnmFast.IO;

/// <summary>Reads Touchstone 1 and 2 in one pass, and conjugates the data from exp(+jωt).</summary>
internal sealed class TouchstoneReader(TextStream text)
{
    private const int NoiseColumns = 5;

    /// <summary>Even an amplifier does not reflect this much.</summary>
    private const double ImplausibleReflection = 10;

    private readonly TextFile file = text.Head;
    private readonly TouchstoneHeader header = new(text.Head);
    private readonly ImpedanceComments comments = new();
    private readonly GrowingArray<double> frequencies = new();
    private readonly GrowingArray<Complex> matrices = new();
    private readonly List<double> record = [];
    private (int Slot, int Twin)[]? layout;
    private Complex[] matrix = [];
    private double lastFrequency = double.NegativeInfinity;
    private int ports, recordLine, noiseRows;
    private int? negativeLine, lineAfterEnd;

    /// <summary>
    /// Version 1's noise rows have five columns, and start again from a frequency that was already passed.
    /// </summary>
    private bool RecordMayBeNoise =>
        !header.IsVersion2 && ports == 2 && record.Count == NoiseColumns && record[0] <= lastFrequency;

    public static bool Recognizes(TextFile file) =>
        TouchstoneHeader.PortsInName(file.Path) is not null
        || file.Path.EndsWith(".ts", StringComparison.OrdinalIgnoreCase)
        || file.Lines.Select(line => line.Split('!', 2)[0].Trim())
            .FirstOrDefault(content => content.Length > 0, "")
            .StartsWith("[Version]", StringComparison.OrdinalIgnoreCase);

    public Spectrum Read()
    {
        int line = 0;
        foreach (string whole in text.Lines())
        {
            string[] parts = whole.Split('!', 2);
            ReadContent(++line, parts[0].Trim());
            if (parts is [_, string comment])
                comments.See(comment);
        }

        if (RecordMayBeNoise)
            noiseRows = 1;
        else if (record.Count > 0)
            throw Misfit();
        if (frequencies.Count == 0)
            throw file.Error(0, "the file holds no network data.");
        if (header.Frequencies is { } announced && announced != frequencies.Count)
            throw file.Error(
                0, Invariant($"[Number of Frequencies] is {announced}, but there are {frequencies.Count}."));
        return Finish(frequencies.ToArray(), matrices.ToArray());
    }

    private Spectrum Finish(double[] f, Complex[] s)
    {
        var references = new TouchstoneReferences(file, header, f, s);
        Spectrum spectrum = references.Apply(comments);
        List<Diagnostic> notes = [.. header.Notes, .. references.Notes];
        List<Diagnostic> warnings = references.Warnings;
        if (noiseRows > 0)
            notes.Add(Remark.LeftOut, $"The {noiseRows} row(s) of noise parameters in {file.Path} are left out.");
        if (lineAfterEnd is not null)
            warnings.Add(new(
                Doubt.TextUnread,
                $"{file.Path}, line {lineAfterEnd.Value}: what follows [End] is left out."));
        if (negativeLine is not null)
            warnings.Add(new(
                Doubt.FormatMislabelled,
                $"{file.Path}, line {negativeLine.Value}: a magnitude is negative, "
                + $"so this is probably RI or DB data labelled MA."));
        if (references.IsConverted)
            return spectrum with { Notes = Diagnostic.AsLines(notes), Warnings = Diagnostic.AsLines(warnings) };

        if (Enumerable.Range(0, f.Length * ports).Any(i => s[i * ports + i % ports].Magnitude > ImplausibleReflection))
        {
            warnings.Add(new(
                Doubt.FormatMislabelled,
                $"In {file.Path} a reflection is over {ImplausibleReflection}, "
                + $"so this is probably not S in {header.Options!.Format.ToString()} format."));
        }

        if (ports == 2 && Enumerable.Range(0, s.Length / 2).All(i => s[2 * i + 1].Magnitude < Roundoff.LastPlace))
        {
            notes.Add(
                Remark.LeftOut,
                $"In {file.Path} S12 and S22 are zero throughout, so they are taken as not measured and left out.");
            for (int i = 1; i < s.Length; i += 2)
                s[i] = Complex.NaN;
        }

        return spectrum with { Notes = Diagnostic.AsLines(notes), Warnings = Diagnostic.AsLines(warnings) };
    }

    private void ReadContent(int line, string content)
    {
        if (content.Length == 0)
            return;
        comments.Close();
        if (header.Section == "end")
            lineAfterEnd ??= line;
        else if (content.StartsWith('['))
            header.ReadKeyword(line, content);
        else if (header.Section == "begininformation")
            return;
        else if (content.StartsWith('#'))
            header.ReadOptions(line, content);
        else if (header.Section == "reference")
            header.ContinueReference(line, content);
        else if (header.Section == "noisedata")
            noiseRows++;
        else
            ReadNumbers(line, content);
    }

    private void ReadNumbers(int line, string content)
    {
        if (header.Options is null)
            throw file.Error(line, "an option line such as \"# GHz S MA R 50\" must come before the data.");
        if (header.IsVersion2 && header.Section != "networkdata")
            throw file.Error(line, "data must follow [Network Data].");
        if (layout is null)
        {
            ports = header.Ports;
            layout = header.Layout();
            matrix = new Complex[ports * ports];
        }

        // Five numbers may also start a wrapped record, whose next line then has pairs.
        string[] words = TouchstoneHeader.Words(content);
        if (RecordMayBeNoise && words.Length == NoiseColumns)
        {
            record.Clear();
            noiseRows = 1;
        }

        if (noiseRows > 0)
        {
            if (words.Length != NoiseColumns)
                throw file.Error(line, "this follows the noise parameters, but does not have their five columns.");
            noiseRows++;
            return;
        }

        if (record.Count == 0)
            recordLine = line;
        foreach (string word in words)
            record.Add(Number(line, word));
        if (record.Count > 1 + 2 * layout.Length || (record.Count % 2 == 0 && !header.IsVersion2))
            throw Misfit();
        if (record.Count == 1 + 2 * layout.Length)
            TakeRecord();
    }

    private double Number(int line, string word)
    {
        if (NumberText.TryParseReal(word, out double value))
            return value;
        bool isLevel = header.Options!.Format == TouchstoneFormat.DB && record.Count % 2 == 1;
        return isLevel && NumberText.IsMinusInfinity(word)
            ? double.NegativeInfinity
            : throw file.Error(line, $"{UserText.Quote(word)} is not a finite number.");
    }

    private void TakeRecord()
    {
        TouchstoneFormat format = header.Options!.Format;
        for (int i = 0; i < layout!.Length; i++)
        {
            double first = record[1 + 2 * i], second = record[2 + 2 * i];
            Complex value = format switch
            {
                TouchstoneFormat.RI => new(first, -second),
                TouchstoneFormat.MA => Polar.InDegrees(first, -second),
                _ => Polar.InDegrees(Polar.FromDecibels(first), -second),
            };
            if (!Complex.IsFinite(value))
                throw file.Error(recordLine, Invariant($"{first} dB is too large."));
            if (format == TouchstoneFormat.MA && first < 0)
                negativeLine ??= recordLine;
            matrix[layout[i].Slot] = matrix[layout[i].Twin] = value;
        }

        if (matrices.Count + matrix.Length > Spectrum.MaxValues)
            throw file.Error(recordLine, Invariant($"the limit is {Spectrum.MaxValues} values of S."));
        lastFrequency = record[0];
        frequencies.Add(lastFrequency);
        matrices.Add(matrix);
        record.Clear();
    }

    private InputException Misfit() =>
        file.Error(
            recordLine,
            Invariant($"the data for this frequency are not the {1 + 2 * layout!.Length} numbers ")
                + Invariant($"that {ports} port(s) need."));
}
