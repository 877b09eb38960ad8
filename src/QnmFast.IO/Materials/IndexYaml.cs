using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;

namespace QnmFast.IO;

/// <summary>
/// Reads a file of the refractiveindex.info database: under DATA, a formula or table for n, and perhaps a table for k.
/// </summary>
internal sealed class IndexYaml(TextFile file)
{
    private const double Micrometre = 1e-6;
    private const int MostDepth = 32;

    /// <summary>A material has a few dozen nodes. Aliases of aliases can stand for billions.</summary>
    private const int MostNodes = 100_000;

    private IndexCurve? n, k;

    public static IndexCurves Read(TextFile file)
    {
        var reader = new IndexYaml(file);
        if (reader.Load() is not YamlMappingNode root || Child(root, "DATA") is not YamlSequenceNode entries)
            throw file.Error(0, "there is no list under DATA:, as refractiveindex.info's files have.");
        foreach (YamlNode entry in entries)
            reader.Add(entry);
        return new IndexCurves(reader.n, reader.k);
    }

    private static YamlNode? Child(YamlNode node, string key) =>
        node is YamlMappingNode map && map.Children.TryGetValue(key, out YamlNode? child) ? child : null;

    private static int LineOf(YamlNode node) => (int)node.Start.Line;

    private YamlNode? Load()
    {
        // Many of the database's files open a block with a line of blanks, which YAML takes for a deeper indentation.
        string text = string.Join('\n', file.Lines.Select(line => string.IsNullOrWhiteSpace(line) ? "" : line));
        try
        {
            CheckSize(text);
            var stream = new YamlStream();
            stream.Load(new StringReader(text));
            return stream.Documents.Count > 1
                ? throw file.Error(
                    LineOf(stream.Documents[1].RootNode),
                    "a second document starts here; keep one material to a file.")
                : stream.Documents.FirstOrDefault()?.RootNode;
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            throw file.Error(
                (int?)(error as YamlException)?.Start.Line ?? 0,
                $"this is not valid YAML: {UserText.OneLine(error.Message)}");
        }
    }

    /// <summary>The tree is walked by recursion, so its depth and its size through aliases come first.</summary>
    private void CheckSize(string text)
    {
        var parser = new Parser(new StringReader(text));
        Dictionary<AnchorName, long> sizes = [];
        Stack<(AnchorName Anchor, long NodesBefore)> open = [];
        for (long nodes = 0; parser.MoveNext();)
        {
            ParsingEvent current = parser.Current!;
            if (current.NestingIncrease > 0)
                open.Push(((current as NodeEvent)?.Anchor ?? AnchorName.Empty, nodes));
            nodes += current is AnchorAlias alias ? sizes.GetValueOrDefault(alias.Value, 1) : 1;
            if (current.NestingIncrease < 0 && open.Pop() is { Anchor.IsEmpty: false } closed)
                sizes[closed.Anchor] = nodes - closed.NodesBefore;

            if (open.Count > MostDepth)
                throw file.Error((int)current.Start.Line, "this is nested too deeply to be a material.");
            if (nodes > MostNodes)
                throw file.Error((int)current.Start.Line, "through its aliases this is too large to be a material.");
        }
    }

    private void Add(YamlNode entry)
    {
        YamlScalarNode type = Scalar(entry, "type");
        switch (type.Value!.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            case ["formula", var word] when int.TryParse(word, out int formula)
                && formula is >= 1 and <= IndexFormulas.Count:
                Set(ref n, Formula(entry, formula), type);
                break;
            case ["tabulated", ("n" or "k" or "nk") and var columns]:
                YamlScalarNode data = Scalar(entry, "data");
                double[][] rows = Rows(data, 1 + columns.Length, hasIndex: columns != "k");
                IndexCurve Column(Index column) =>
                    IndexCurve.Through(
                        rows.Select(row => row[0] * Micrometre), rows.Select(row => row[column]), file, LineOf(data));
                if (columns != "k")
                    Set(ref n, Column(1), type);
                if (columns != "n")
                    Set(ref k, Column(^1), type);
                break;
            default:
                throw file.Error(
                    LineOf(type),
                    $"the type {UserText.Quote(type.Value)} is not formula 1 to 9, or tabulated n, k or nk.");
        }
    }

    private void Set(ref IndexCurve? slot, IndexCurve curve, YamlNode type) =>
        slot = slot is null ? curve : throw file.Error(LineOf(type), "this entry gives n or k a second time.");

    private IndexCurve Formula(YamlNode entry, int formula)
    {
        YamlScalarNode listed = Scalar(entry, "coefficients");
        double[] coefficients = Numbers(listed.Value!, LineOf(listed));
        if (!IndexFormulas.Takes(formula, coefficients.Length))
            throw file.Error(
                LineOf(listed), Invariant($"formula {formula} cannot have {coefficients.Length} coefficient(s)."));

        // Older files call it range.
        YamlScalarNode range = Scalar(entry, Child(entry, "range") is null ? "wavelength_range" : "range");
        if (Numbers(range.Value!, LineOf(range)) is not [> 0 and double shortest, double longest]
            || longest <= shortest)
            throw file.Error(LineOf(range), "the range is two rising wavelengths in µm.");
        return new IndexCurve(
            wavelength => IndexFormulas.Index(formula, coefficients, wavelength / Micrometre),
            shortest * Micrometre,
            longest * Micrometre);
    }

    private double[][] Rows(YamlScalarNode data, int columns, bool hasIndex)
    {
        // A block's text starts on the line after its mark.
        int firstLine = LineOf(data) + (data.Style == ScalarStyle.Literal ? 1 : 0);
        var rows = new List<double[]>();
        foreach ((int index, string text) in
            data.Value!.Split('\n').Index().Where(line => !string.IsNullOrWhiteSpace(line.Item)))
        {
            double[] row = Numbers(text, firstLine + index);
            if (row.Length != columns)
                throw file.Error(
                    firstLine + index, Invariant($"a row has {columns} numbers here, and this one has {row.Length}."));
            if (row[0] <= 0 || (hasIndex && row[1] < 0))
                throw file.Error(firstLine + index, "a wavelength must be positive, and n not negative.");
            rows.Add(row);
        }

        return [.. rows];
    }

    private double[] Numbers(string text, int line) =>
    [
        .. text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            .Select(word => NumberText.TryParseReal(word, out double value)
            ? value
            : throw file.Error(line, $"{UserText.Quote(word)} is not a finite number.")),
    ];

    private YamlScalarNode Scalar(YamlNode entry, string key) =>
        Child(entry, key) is YamlScalarNode { Value: not null } scalar
        ? scalar
        : throw file.Error(LineOf(entry), $"this entry needs the key {key}, with text as its value.");
}
