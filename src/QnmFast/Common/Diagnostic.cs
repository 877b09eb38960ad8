using System.Collections;

namespace QnmFast;

/// <summary>How much a <see cref="Diagnostic"/> weighs.</summary>
public enum Severity
{
    /// <summary>Something that was assumed or found.</summary>
    Note,

    /// <summary>A reason to doubt a result, which is still given.</summary>
    Warning,

    /// <summary>The reason that there is no result.</summary>
    Error,
}

/// <summary>A note, warning or error, with a code that a program can tell it by. Immutable.</summary>
public sealed class Diagnostic
{
    private readonly Phrase phrase;
    private readonly SpectralAxis? axis;

    internal Diagnostic(Doubt doubt, Phrase phrase)
        : this(Severity.Warning, CodeOf(doubt), phrase, axis: null) => Doubt = doubt;

    internal Diagnostic(Remark remark, Phrase phrase)
        : this(Severity.Note, CodeOf(remark), phrase, axis: null)
    {
    }

    private Diagnostic(Severity severity, string code, Phrase phrase, SpectralAxis? axis)
    {
        Severity = severity;
        Code = code;
        this.phrase = phrase;
        this.axis = axis;
    }

    /// <summary>How much it weighs.</summary>
    public Severity Severity { get; }

    /// <summary>Such as <c>diffraction</c>. A code never changes, and the manual lists them all.</summary>
    public string Code { get; }

    /// <summary>What it says.</summary>
    public string Message => phrase.In(axis);

    /// <summary>The message's figures in order, with all their digits. Frequencies are in the model's unit.</summary>
    public IReadOnlyList<double> Values => phrase.Values;

    internal Doubt? Doubt { get; private init; }

    /// <summary>
    /// The diagnostics behind any result's <c>Notes</c> or <c>Warnings</c>. A caller's own lines have the code
    /// <c>note</c>.
    /// </summary>
    public static IReadOnlyList<Diagnostic> Of(IReadOnlyList<string> lines) => lines is Messages coded
        ? coded.Diagnostics
        : [.. lines.Select(line => new Diagnostic(Severity.Note, "note", $"{line}", axis: null))];

    /// <summary>An exception as a user should read it, with the code <c>error</c>.</summary>
    public static Diagnostic OfError(Exception error)
    {
        ArgumentNullException.ThrowIfNull(error);
        return new Diagnostic(Severity.Error, "error", error.ForUser(), axis: null);
    }

    /// <summary>The same with its frequencies on an axis, such as one of wavelengths; as it is, for null.</summary>
    public Diagnostic In(SpectralAxis? axis) =>
        axis is null ? this : new(Severity, Code, phrase, axis) { Doubt = Doubt };

    /// <summary>The message, and then the code in square brackets.</summary>
    public override string ToString() => $"{Message} [{Code}]";

    internal Diagnostic And(Phrase remedy) => new(Severity, Code, $"{phrase} {remedy}", axis) { Doubt = Doubt };

    /// <summary>For work that has no place for a warning.</summary>
    internal NumericalException AsFailure() => new(phrase);

    internal static string CodeOf(Doubt doubt) => Hyphenated($"{doubt}");

    internal static string CodeOf(Remark remark) => Hyphenated($"Note{remark}");

    /// <summary>What a result shows as its <c>Notes</c> or <c>Warnings</c>, and <see cref="Of"/> takes back.</summary>
    internal static IReadOnlyList<string> AsLines(params IEnumerable<Diagnostic> diagnostics) =>
        new Messages([.. diagnostics]);

    /// <summary>Several such lists as one, which keeps their codes.</summary>
    internal static IReadOnlyList<string> Join(params IEnumerable<IReadOnlyList<string>> lists) =>
        AsLines(lists.SelectMany(Of));

    internal static IReadOnlyList<string> Note(Remark remark, Phrase phrase) => AsLines(new Diagnostic(remark, phrase));

    private static string Hyphenated(string name) =>
        string.Concat(name.Select((c, i) => (i > 0 && char.IsUpper(c) ? "-" : "") + char.ToLowerInvariant(c)));

    private sealed class Messages(Diagnostic[] diagnostics) : IReadOnlyList<string>
    {
        public IReadOnlyList<Diagnostic> Diagnostics => diagnostics.AsReadOnly();

        public int Count => diagnostics.Length;

        public string this[int index] => diagnostics[index].Message;

        public IEnumerator<string> GetEnumerator() => diagnostics.Select(each => each.Message).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}

internal static class DiagnosticLists
{
    public static void Add(this List<Diagnostic> notes, Remark remark, Phrase phrase) => notes.Add(new(remark, phrase));
}
