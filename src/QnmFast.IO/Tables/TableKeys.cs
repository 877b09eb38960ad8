using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>The <c># key: value</c> lines of a mode table. Any other comment is only a comment.</summary>
internal sealed partial class TableKeys
{
    private static readonly string[] Names = ["unit", "mirror", "reciprocal", "convention", "portdelays", "direct"];

    private readonly TextFile file;
    private readonly Dictionary<string, (int Line, string Value)> keys = [];
    private readonly HashSet<FrequencyBand> bands = [];

    public TableKeys(TextFile file, int headerLine)
        : this(file, headerLine, Names)
    {
    }

    private TableKeys(TextFile file, int headerLine, string[] names)
    {
        this.file = file;
        for (int line = 1; line <= file.Lines.Count; line++)
        {
            string text = file.Lines[line - 1];
            bool mayBeKey = line < headerLine || (line > headerLine && Dialect.IsComment(text));
            if (!mayBeKey || KeyLine().Match(text) is not { Success: true } match)
                continue;

            // A spreadsheet pads the line with separators, and may quote it. Plurals are forgiven.
            string value = match.Groups["value"].Value.Trim().Trim(' ', '\t', ',', ';', '|', '"');
            TakeIfExact(Heading.Canonical(match.Groups["key"].Value), value);
            string? name = Array.Find(names, name =>
                name.TrimEnd('s') == Heading.Canonical(match.Groups["key"].Value).TrimEnd('s'));
            if (name is not null && value.Length > 0 && !keys.TryAdd(name, (line, value)) && keys[name].Value != value)
                throw file.Error(line, Invariant($"this key contradicts line {keys[name].Line}."));
        }
    }

    /// <summary>Whether the table says <c>form: residues</c>.</summary>
    public bool IsGeneral { get; private set; }

    /// <summary>Whether the table says <c>trace: transmission</c>.</summary>
    public bool IsTransmittedTrace { get; private set; }

    /// <summary>Null unless the table states exactly one.</summary>
    public FrequencyBand? Band => bands.Count == 1 ? bands.First() : null;

    /// <summary>The ports' reference impedances in ohms; empty unless the table states them.</summary>
    public double[] References { get; private set; } = [];

    public string? Unit =>
        keys.TryGetValue("unit", out var key) ? FrequencyUnit.Canonical(UserText.OneLine(key.Value)) : null;

    public TimeConvention? Convention =>
        !keys.TryGetValue("convention", out var key) ? null : Heading.Canonical(key.Value) switch
        {
            "physics" => TimeConvention.Physics,
            "engineering" => TimeConvention.Engineering,
            _ => throw file.Error(
                key.Line, $"the convention is physics or engineering, not {UserText.Quote(key.Value)}."),
        };

    /// <summary>The one key that a spectrum has. With any other value it is only a comment.</summary>
    public static TimeConvention? ConventionOf(DelimitedTable spectrum)
    {
        var stated = new TableKeys(spectrum.File, spectrum.HeaderLine, ["convention"]);
        bool isExact =
            Heading.Canonical(stated.keys.GetValueOrDefault("convention").Value ?? "") is "physics" or "engineering";
        return isExact ? stated.Convention : null;
    }

    public static bool? ParseFlag(string text) => Heading.Canonical(text) switch
    {
        "true" or "yes" or "on" or "1" or "1.0" or "1,0" => true,
        "false" or "no" or "off" or "0" or "0.0" or "0,0" => false,
        _ => null,
    };

    /// <summary>A key that is true unless the file says otherwise.</summary>
    public bool Flag(string name) => !keys.TryGetValue(name, out var key)
        || (ParseFlag(key.Value)
            ?? throw file.Error(key.Line, $"{name} is true or false, not {UserText.Quote(key.Value)}."));

    public Complex[] Numbers(string name, int count, bool real)
    {
        if (!keys.TryGetValue(name, out var key))
            return [];
        string[] words = NumberGap().Split(key.Value);
        if (words.Length != count)
            throw file.Error(
                key.Line, Invariant($"this key needs {count} numbers separated by blanks, and has {words.Length}."));
        Complex Parse(string word) =>
            NumberText.TryParse(word, out Complex value, decimalComma: true) && (!real || value.Imaginary == 0)
                ? value
                : throw file.Error(key.Line, $"{UserText.Quote(word)} is not a finite {(real ? "real " : "")}number.");
        return Array.ConvertAll(words, Parse);
    }

    /// <summary>
    /// These are everyday words in a comment, so they are keys only with a value of exactly the right kind.
    /// </summary>
    private void TakeIfExact(string name, string value)
    {
        static double Real(string word) =>
            NumberText.TryParse(word, out Complex number, decimalComma: true) && number.Imaginary == 0
                ? number.Real
                : double.NaN;

        IsGeneral |= name == "form" && Heading.Canonical(value) == "residues";
        IsTransmittedTrace |= name == "trace" && Heading.Canonical(value) == "transmission";
        if (name == "band"
            && Array.ConvertAll(NumberGap().Split(value), Real) is [double from, double to]
            && to - from is > 0 and < 1e300)
            bands.Add(new FrequencyBand(from, to));
        if (name == "referenceimpedances"
            && Array.ConvertAll(NumberGap().Split(value), Real) is var ohms
            && ohms.All(each => each > 0))
            References = ohms;
    }

    [GeneratedRegex(@"^[\s""#%!/]{0,20}(?<key>[A-Za-z][A-Za-z _-]{0,20}?)\s{0,20}[:=](?<value>.*)$")]
    private static partial Regex KeyLine();

    [GeneratedRegex(@"[,;]?\s+|;")]
    private static partial Regex NumberGap();
}
