using System.Text;
using System.Text.Json;

namespace QnmFast.IO;

/// <summary>
/// A value in a user's JSON file that knows its line and its path, so that every complaint can name the place.
/// </summary>
internal sealed class JsonInput
{
    public const int MaxDepth = 16, MaxLength = 4 << 20;

    private readonly TextFile file;
    private readonly int line;
    private readonly JsonTokenType type;
    private readonly string text = "";
    private readonly List<(string Key, JsonInput Value)> children = [];

    /// <summary>What its formulas mean; null in a file that takes none.</summary>
    private FormulaScope? scope;

    private JsonInput(TextFile file, string place, ref Utf8JsonReader reader, List<int> lineStarts)
    {
        int found = lineStarts.BinarySearch((int)reader.TokenStartIndex);
        this.file = file;
        Place = place;
        type = reader.TokenType;
        line = found < 0 ? ~found : found + 1;
        if (type is JsonTokenType.String or JsonTokenType.Number)
            text = type == JsonTokenType.String ? reader.GetString()! : Encoding.UTF8.GetString(reader.ValueSpan);
        var seen = new HashSet<string>();
        while (type is JsonTokenType.StartObject or JsonTokenType.StartArray
            && reader.Read()
            && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            string key = type == JsonTokenType.StartObject ? reader.GetString()! : "";
            if (type == JsonTokenType.StartObject)
                reader.Read();
            string own =
                type == JsonTokenType.StartArray
                    ? Invariant($"{place}[{children.Count}]")
                    : $"{place}.{key[..Math.Min(key.Length, 60)]}".TrimStart('.');
            children.Add((key, new JsonInput(file, own, ref reader, lineStarts)));
            if (type == JsonTokenType.StartObject && !seen.Add(key))
                throw children[^1].Value.Error("this key is given twice.");
        }
    }

    /// <summary>Such as <c>layers[1].thickness</c>; empty for the whole file.</summary>
    public string Place { get; }

    public bool IsList => type == JsonTokenType.StartArray;

    public bool IsObject => type == JsonTokenType.StartObject;

    private bool IsFormula => scope is not null && text.AsSpan().TrimStart().StartsWith('=');

    public JsonInput this[string key] => Optional(key) ?? throw Error($"the key \"{key}\" is missing.");

    /// <summary>Comments and trailing commas are allowed.</summary>
    public static JsonInput Parse(TextFile file, int mostBytes = MaxLength)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(string.Join('\n', file.Lines));
        if (bytes.Length > mostBytes)
            throw file.Error(0, Invariant($"a JSON file is limited to {mostBytes >> 20} MiB."));
        List<int> lineStarts = [0, .. Enumerable.Range(1, bytes.Length).Where(i => bytes[i - 1] == '\n')];
        var reader = new Utf8JsonReader(
            bytes,
            new JsonReaderOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = MaxDepth,
            });
        try
        {
            reader.Read();
            var root = new JsonInput(file, "", ref reader, lineStarts);

            // Reading on throws if anything follows the value.
            reader.Read();
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw file.Error(
                (int?)(error as JsonException)?.LineNumber + 1 ?? 0,
                $"this is not valid JSON: {UserText.OneLine(error.Message.Split(" LineNumber")[0])}");
        }
    }

    public JsonInput? Optional(string key) =>
        children.Find(child => child.Key == key).Value is { type: not JsonTokenType.Null } value
            ? value.In(scope)
            : null;

    /// <summary>The same value, with formulas allowed in it.</summary>
    public JsonInput In(FormulaScope? formulas)
    {
        if (formulas == scope)
            return this;
        var view = (JsonInput)MemberwiseClone();
        view.scope = formulas;
        return view;
    }

    public (string Key, JsonInput Value)[] Members() => IsObject
        ? [.. children.Select(child => (child.Key, child.Value.In(scope)))]
        : throw Error("an object { … } is needed here.");

    /// <summary>
    /// Insists on an object with no keys but these: a misspelt key would otherwise be dropped without a word.
    /// </summary>
    public JsonInput WithKeys(params string[] keys)
    {
        if (!IsObject)
            throw Error($"an object {{ … }} is needed here, with keys from {string.Join(", ", keys)}.");
        if (children.Find(child => !keys.Contains(child.Key)).Value is { } unknown)
            throw unknown.Error($"unknown key; the keys here are {string.Join(", ", keys)}.");
        return this;
    }

    public JsonInput[] List() =>
        IsList ? [.. children.Select(child => child.Value.In(scope))] : throw Error("a list [ … ] is needed here.");

    public string Text() => type == JsonTokenType.String ? text : throw Error("a string is needed here.");

    public bool Flag() =>
        type is JsonTokenType.True or JsonTokenType.False
            ? type == JsonTokenType.True
            : throw Error("true or false is needed here.");

    public string Choice(params string[] choices) =>
        Array.Find(choices, choice => choice.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw Error($"{UserText.Quote(text)} is not one of {string.Join(", ", choices)}.");

    /// <summary>A number, a string such as <c>"11+0.77i"</c>, or a formula such as <c>"=fill*a"</c>.</summary>
    public Complex Number()
    {
        Complex value;
        if (IsFormula)
            value = Build(() => scope!.Evaluate(text.TrimStart()[1..]));
        else if (!NumberText.TryParse(text, out value))
            throw Error("a finite number is needed here.");
        return scope?.At(Place, value) ?? value;
    }

    public double Real() =>
        Number() is { Imaginary: 0 } value ? value.Real : throw Error("a real number is needed here.");

    /// <summary>A frequency, or a string such as <c>"1550nm"</c>. A formula has its unit after a blank.</summary>
    public SpectralValue Spectral()
    {
        string typed = text.Trim();
        if (IsFormula && typed.LastIndexOf(' ') is > 0 and int blank)
        {
            Complex number = Build(() => scope!.Evaluate(typed[1..blank]));
            typed = NumberText.Format(number) + typed[blank..];
        }

        return SpectralValue.TryParse(typed, out SpectralValue value)
            ? value
            : throw Error($"{SpectralValue.Examples}, is needed here.");
    }

    public long Whole(long least, long most) => Real() is var value && double.IsInteger(value) && value >= least
        && value <= most
        ? (long)value
        : throw Error(Invariant($"a whole number from {least} to {most} is needed here."));

    /// <summary>Builds something from this value, and reports the builder's complaint at this place.</summary>
    public T Build<T>(Func<T> build, SpectralAxis? axis = null)
    {
        try
        {
            return build();
        }
        catch (ArgumentException error)
        {
            throw Error(error.ForUser().In(axis));
        }
    }

    public InputException Error(string cause) =>
        file.Error(Place.Length == 0 ? 0 : line, Place.Length == 0 ? cause : $"{UserText.OneLine(Place)}: {cause}");
}
