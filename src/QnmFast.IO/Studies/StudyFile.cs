using System.Security.Cryptography;
using System.Text;
using QnmFast.Structures;
using QnmFast.Studies;

namespace QnmFast.IO;

/// <summary>A <see cref="Studies.Study"/> as JSON, with the files that it names.</summary>
public sealed class StudyFile
{
    private readonly TextFile file;
    private readonly JsonInput root;
    private readonly List<TextFile> named = [];
    private readonly List<Diagnostic> notes = [];
    private readonly List<Diagnostic> warnings = [];

    private StudyFile(TextFile file)
    {
        this.file = file;
        root = JsonInput.Parse(file).WithKeys(
            "table", "structure", "tune", "loss", "lossless", "harmonics", "grid", "vary", "samples", "seed",
            "measure");
        if ((root.Optional("table") is null) == (root.Optional("structure") is null))
            throw root.Error("a study names either a \"table\" or a \"structure\".");
        ModeTable? table = root.Optional("table") is { } name ? ReadTable(name) : null;
        Structure? structure = table is null ? StructureFile.Read(OpenNamed(root["structure"]), Open) : null;
        double? hertzPerUnit = table?.HertzPerUnit ?? FrequencyUnit.SpeedOfLight / structure?.Options.LengthUnit;

        JsonInput typed = root["grid"].WithKeys("from", "to", "points");
        var range =
            typed.Build(() => new SpectralRange(typed["from"].Spectral(), typed["to"].Spectral(), hertzPerUnit));
        double[] grid = typed.Build(() => range.Uniform((int)typed["points"].Whole(1, 1_000_000)));
        Axis = range.Axis;

        StudySubject subject =
            root.Build(() => table is null ? SubjectOf(structure!, grid) : SubjectOf(table, grid), Axis);
        subject.Axis = Axis;
        Variation[] variations = [.. root["vary"].List().SelectMany(new VariationJson(subject, hertzPerUnit).Read)];
        Measures =
            [.. root["measure"].List().Select(new MeasureJson(grid, hertzPerUnit, subject.Ports, ReadTable).Read)];
        Columns = NameColumns(variations);
        Study = Plan(subject, variations);
    }

    /// <summary>The study, ready to run.</summary>
    public Study Study { get; }

    /// <summary>What the readers assumed or changed, in words.</summary>
    public IReadOnlyList<string> Notes => Diagnostic.AsLines(notes.Select(note => note.In(Axis)));

    /// <summary>Reasons to doubt every design's numbers, the subject's own included.</summary>
    public IReadOnlyList<string> Warnings =>
        Diagnostic.AsLines(
            warnings.UnionBy(Diagnostic.Of(Study.Subject.Warnings), each => each.Message)
                .Select(each => each.In(Axis)));

    internal LabelledMeasure[] Measures { get; }

    /// <summary>The headings of its results.</summary>
    internal string[] Columns { get; }

    /// <summary>The axis that its grid is typed on; null for bare frequencies.</summary>
    internal SpectralAxis? Axis { get; }

    /// <summary>The files that it names.</summary>
    internal IEnumerable<string> Paths => named.Select(input => input.Path);

    /// <summary>A hash of the study file and of every file that it names.</summary>
    internal string Fingerprint
    {
        get
        {
            string text = string.Join('\n', named.Prepend(file).SelectMany(input => input.Lines));
            return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
        }
    }

    /// <summary>Reads a study. The paths in it start from its own folder.</summary>
    /// <exception cref="InputException">A file is unreadable or malformed; the message names the place.</exception>
    public static StudyFile Read(string path) => new(TextFile.Open(path));

    private TextFile Open(string path)
    {
        named.Add(TextFile.Open(path));
        return named[^1];
    }

    private TextFile OpenNamed(JsonInput name) =>
        Open(Path.Combine(Path.GetDirectoryName(file.Path) ?? "", name.Text()));

    private ModeTable ReadTable(JsonInput name)
    {
        ModeTable table = ModeTableReader.Read(OpenNamed(name), new TableOptions());
        notes.AddRange(Diagnostic.Of(table.Notes));
        warnings.AddRange(Diagnostic.Of(table.Warnings));
        return root.Optional("lossless")?.Flag() == true ? table with { Modes = table.Modes.Lossless() } : table;
    }

    private StudySubject SubjectOf(ModeTable table, double[] grid)
    {
        string usual = table.IsReciprocal ? "once" : "none";
        string tuning = root.Optional("tune")?.Choice("none", "once", "each", "complete") ?? usual;
        bool isPassive = root.Optional("loss")?.Choice("paper", "passive") == "passive";
        return StudySubject.OfModes(table.Modes, grid, Enum.Parse<StudyTuning>(tuning, ignoreCase: true), isPassive);
    }

    private StudySubject SubjectOf(Structure structure, double[] grid)
    {
        if (Axis is null)
            warnings.AddRange(BareNumbers.Warnings(structure, grid.Max()));
        return StudySubject.OfStructure(structure, grid, (int?)root.Optional("harmonics")?.Whole(1, 2001));
    }

    private string[] NameColumns(Variation[] variations)
    {
        string[] measured = [.. Measures.Select(each => each.Measure.Name)];
        if (measured.Length == 0)
            throw root["measure"].Error("a study needs at least one measure.");
        string[] columns =
            ["design", .. variations.Select(each => each.Parameter.Name), .. measured, "pass", "failure"];
        if (columns.CountBy(name => name).FirstOrDefault(column => column.Value > 1).Key is { } repeated)
            throw root[measured.Contains(repeated) ? "measure" : "vary"].Error($"\"{repeated}\" appears twice.");
        return columns;
    }

    private Study Plan(StudySubject subject, Variation[] variations)
    {
        long seed = root.Optional("seed")?.Whole(0, 1L << 53) ?? 0;
        bool isRandom = Array.Exists(variations, variation => variation.Values.Count == 0);
        long samples = isRandom
            ? root["samples"].Whole(1, Study.MaxDesigns)
            : root.Optional("samples")?.Whole(1, 1) ?? 1;
        return root["vary"].Build(() =>
            new Study(subject, variations, Measures.Select(each => each.Measure), samples, seed));
    }
}
