using System.Security.Cryptography;
using System.Text;
using QnmFast.Structures;
using QnmFast.Studies;

namespace QnmFast.IO;

/// <summary>A <see cref="Studies.Study"/> as JSON, with the files that it names.</summary>
public sealed class StudyFile
{
    internal static readonly string[] Keys =
    [
        "table", "structure", "tune", "loss", "lossless", "harmonics", "grid", "vary", "samples", "seed", "measure",
        "method", "accuracy",
    ];

    private readonly TextFile file;
    private readonly JsonInput root;
    private readonly List<TextFile> named = [];
    private readonly List<Diagnostic> notes = [];
    private readonly List<Diagnostic> warnings = [];

    private StudyFile(TextFile file)
    {
        this.file = file;
        root = JsonInput.Parse(file).WithKeys(Keys);
        if ((root.Optional("table") is null) == (root.Optional("structure") is null))
            throw root.Error("a study names either a \"table\" or a \"structure\".");
        ModeTable? table = root.Optional("table") is { } name ? ReadTable(name) : null;
        TextFile? device = table is null ? OpenNamed(root["structure"]) : null;
        FamilyFile? family = device is not null && FamilyFile.Recognizes(device) ? FamilyFile.Read(device) : null;
        Structure? structure = device is not null && family is null ? StructureFile.Read(device, Open) : null;
        double? hertzPerUnit = FrequencyUnit.InHertz(table?.Unit ?? family?.Unit)
            ?? FrequencyUnit.SpeedOfLight / structure?.Options.LengthUnit;
        WantsFamily = root.Optional("method")?.Choice("direct", "family") == "family" && family is null;
        if (WantsFamily && structure is null)
            throw root["method"].Error("only a study of a structure has a family.");

        (double[] grid, Axis) = ReadGrid(root["grid"], hertzPerUnit);
        StudySubject Subject() => table is not null ? SubjectOf(table, grid)
            : family is not null ? StudySubject.OfFamily(family.Family, grid, [.. family.Nominal])
            : SubjectOf(structure!, grid);
        StudySubject subject = root.Build(Subject, Axis);
        subject.Axis = Axis;
        Variation[] variations = [.. root["vary"].List().SelectMany(new VariationJson(subject, hertzPerUnit).Read)];
        Measures =
            [.. root["measure"].List().Select(new MeasureJson(grid, hertzPerUnit, subject.Ports, ReadTable).Read)];
        Columns = NameColumns(variations);
        Direct = Plan(subject, variations);
        Unit = structure is null ? null : StructureFile.UnitOf(structure);
    }

    /// <summary>The study, ready to run. If it asks for a family, that is built now.</summary>
    public Study Study
    {
        get => field ??= WantsFamily ? Direct.On(BuildFamily(new RunOptions()).Family) : Direct;
        internal set;
    }

    /// <summary>What the readers assumed or changed, in words.</summary>
    public IReadOnlyList<string> Notes => Diagnostic.AsLines(notes.Select(note => note.In(Axis)));

    /// <summary>Reasons to doubt every design's numbers, the subject's own included.</summary>
    public IReadOnlyList<string> Warnings =>
        Diagnostic.AsLines(
            warnings.UnionBy(Diagnostic.Of(Direct.Warnings), each => each.Message)
                .Select(each => each.In(Axis)));

    /// <summary>The study without the family that it may ask for.</summary>
    internal Study Direct { get; }

    internal bool WantsFamily { get; }

    /// <summary>The frequency unit of a structure.</summary>
    internal string? Unit { get; }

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

    internal static (double[] Grid, SpectralAxis? Axis) ReadGrid(JsonInput typed, double? hertzPerUnit)
    {
        typed.WithKeys("from", "to", "points");
        var range =
            typed.Build(() => new SpectralRange(typed["from"].Spectral(), typed["to"].Spectral(), hertzPerUnit));
        return (typed.Build(() => range.Uniform((int)typed["points"].Whole(1, 1_000_000))), range.Axis);
    }

    internal FamilyFile BuildFamily(RunOptions run)
    {
        var options = new FamilyOptions();
        options = options with { Accuracy = root.Optional("accuracy")?.Real() ?? options.Accuracy };
        StructureFamily built = root["method"].Build(() => Direct.BuildFamily(options, run), Axis);
        warnings.AddRange(Diagnostic.Of(built.Warnings));
        double[] nominal = [.. built.Family.Parameters.Select(range => Direct.Subject.Find(range.Name)[0].Nominal)];
        return new FamilyFile(built.Family)
        {
            Unit = Unit,
            Nominal = nominal,
            Warnings = built.Warnings,
            Inputs = Fingerprint,
        };
    }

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
