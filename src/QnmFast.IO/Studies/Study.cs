using System.Security.Cryptography;
using System.Text;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A study file: a subject, what varies and what is measured. Any design's row can be computed from its number alone.</summary>
internal sealed class Study
{
    private const long MaxDesigns = 1_000_000_000_000;

    private readonly Subject subject;
    private readonly long seed, samples;
    private readonly List<string> inputs = [], tableWarnings = [];

    public Study(TextFile file)
    {
        JsonInput root = JsonInput
            .Parse(file)
            .WithKeys("table", "structure", "tune", "loss", "lossless", "harmonics", "grid", "vary", "samples", "seed", "measure");
        inputs.AddRange(file.Lines);
        TextFile Open(string path)
        {
            var input = TextFile.Open(path);
            inputs.AddRange(input.Lines);
            Paths.Add(input.Path);
            return input;
        }

        TextFile OpenNamed(JsonInput name) => Open(Path.Combine(Path.GetDirectoryName(file.Path) ?? "", name.Text()));
        ModeTable ReadTable(JsonInput name)
        {
            ModeTable table = ModeTableReader.Read(OpenNamed(name), new TableOptions());
            Notes.AddRange(table.Notes);
            tableWarnings.AddRange(table.Warnings);
            return root.Optional("lossless")?.Flag() == true ? table with { Modes = table.Modes.Lossless() } : table;
        }

        if ((root.Optional("table") is null) == (root.Optional("structure") is null))
            throw root.Error("a study names either a \"table\" or a \"structure\".");
        ModeTable? table = root.Optional("table") is { } name ? ReadTable(name) : null;
        Structure? structure = table is null ? StructureFile.Read(OpenNamed(root["structure"]), Open) : null;
        double? hertzPerUnit = FrequencyUnit.InHertz(table?.Unit) ?? FrequencyUnit.SpeedOfLight / structure?.Options.LengthUnit;

        JsonInput typed = root["grid"].WithKeys("from", "to", "points");
        SpectralRange range = typed.Build(() => new SpectralRange(typed["from"].Spectral(), typed["to"].Spectral(), hertzPerUnit));
        double[] grid = typed.Build(() => range.Uniform((int)typed["points"].Whole(1, 1_000_000)));
        SpectralAxis.Spoken = range.Axis;
        subject = root.Build<Subject>(() => table is null
            ? new StructureSubject(structure!, grid, (int?)root.Optional("harmonics")?.Whole(1, 2001))
            : new TableSubject(
                table,
                root.Optional("tune")?.Choice("none", "once", "each") ?? (table.IsReciprocal ? "once" : "none"),
                grid,
                passive: root.Optional("loss")?.Choice("paper", "passive") == "passive"));
        if (structure is not null && range.Axis is null)
            tableWarnings.AddRange(BareNumbers.Warnings(structure, grid.Max()));
        Variations = [.. root["vary"].List().SelectMany(variation => Variation.Read(variation, subject, hertzPerUnit))];
        Measures = [.. root["measure"].List().Select(measure => Measure.Read(measure, grid, hertzPerUnit, subject.Ports, ReadTable))];
        Columns =
        [
            "design",
            .. Variations.Select(variation => variation.Parameter.Name),
            .. Measures.Select(measure => measure.Name),
            "pass",
            "failure",
        ];
        if (Measures.Length == 0)
            throw root["measure"].Error("a study needs at least one measure.");
        if (Columns.CountBy(name => name).FirstOrDefault(column => column.Value > 1).Key is { } repeated)
            throw root[Array.Exists(Measures, measure => measure.Name == repeated) ? "measure" : "vary"]
                .Error($"\"{repeated}\" appears twice.");

        seed = root.Optional("seed")?.Whole(0, 1L << 53) ?? 0;
        samples = Array.Exists(Variations, variation => variation.Values is null)
            ? root["samples"].Whole(1, MaxDesigns)
            : root.Optional("samples")?.Whole(1, 1) ?? 1;
        double designs = Variations.Aggregate((double)samples, (count, variation) => count * (variation.Values?.Length ?? 1));
        Designs =
            designs <= MaxDesigns
                ? (long)designs
                : throw root["vary"].Error(Invariant($"that is {designs:g3} designs; the limit is {MaxDesigns:g1}."));
        Fingerprint = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', inputs))));
    }

    public Variation[] Variations { get; }

    public Measure[] Measures { get; }

    public string[] Columns { get; }

    public long Designs { get; }

    /// <summary>A hash of the study file and of every file that it names.</summary>
    public string Fingerprint { get; }

    /// <summary>The files that the study names.</summary>
    public List<string> Paths { get; } = [];

    public List<string> Notes { get; } = [];

    public string Method => subject.Method;

    public string[] Warnings => [.. tableWarnings.Union(subject.Warnings)];

    public int BlockLength => subject.BlockLength;

    /// <summary>
    /// Appends the CSV rows of consecutive designs. Samples count fastest, then the last grid, and the first grid slowest.
    /// </summary>
    public void AppendRows(long first, int count, StringBuilder text)
    {
        double[] nominal = subject.Nominal;
        double[][] designs = new double[count][], results = [.. Measures.Select(_ => new double[count])];
        string?[] failures = new string?[count];
        for (int i = 0; i < count; i++)
        {
            designs[i] = [.. nominal];
            long cell = (first + i) / samples;
            for (int v = Variations.Length - 1; v >= 0; cell /= Variations[v--].Values?.Length ?? 1)
                designs[i][Variations[v].Parameter.Slot] = Variations[v].Values is { } values
                    ? values[cell % values.Length]
                    : Variations[v].Draw(seed, first + i, v);
        }

        subject.MeasureAll(designs, Measures, results, failures);
        for (int i = 0; i < count; i++)
        {
            text.Append(CultureInfo.InvariantCulture, $"{first + i},");
            foreach (Variation variation in Variations)
                text.Append(CultureInfo.InvariantCulture, $"{designs[i][variation.Parameter.Slot]},");
            bool passes = failures[i] is null;
            for (int m = 0; m < Measures.Length; m++)
            {
                passes &= Measures[m].Passes(results[m][i]);
                (failures[i] is null ? text.Append(CultureInfo.InvariantCulture, $"{results[m][i]}") : text).Append(',');
            }

            text.Append(passes ? "1," : "0,")
                .Append(failures[i] is { } reason ? $"\"{TextFile.OneLine(reason).Replace('"', '\'')}\"" : "")
                .Append('\n');
        }
    }
}
