using System.Collections;

namespace QnmFast;

/// <summary>A warning with its code, by which a program can tell it whatever its words. Immutable.</summary>
public sealed class Diagnostic
{
    private readonly Phrase phrase;

    internal Diagnostic(Doubt doubt, Phrase phrase)
    {
        Doubt = doubt;
        this.phrase = phrase;
    }

    /// <summary>Such as <c>diffraction</c>. A code never changes, and the manual lists them all.</summary>
    public string Code => CodeOf(Doubt);

    /// <summary>What it says.</summary>
    public string Message => phrase.ToString();

    /// <summary>The message's figures in order, with all their digits. Frequencies are in the model's unit.</summary>
    public IReadOnlyList<double> Values => phrase.Values;

    internal Doubt Doubt { get; }

    /// <summary>
    /// The diagnostics behind any result's <c>Warnings</c>. Other lines, such as its <c>Notes</c>, have the code
    /// <c>note</c>.
    /// </summary>
    public static IReadOnlyList<Diagnostic> Of(IReadOnlyList<string> warnings) => warnings is Messages coded
        ? coded.Diagnostics
        : [.. warnings.Select(line => new Diagnostic(Doubt.Note, $"{line}"))];

    /// <summary>The message with its frequencies on an axis, such as one of wavelengths.</summary>
    public string MessageIn(SpectralAxis axis) => phrase.In(axis);

    /// <summary>The message, and then the code in square brackets.</summary>
    public override string ToString() => $"{Message} [{Code}]";

    internal Diagnostic And(Phrase remedy) => new(Doubt, $"{phrase} {remedy}");

    internal static string CodeOf(Doubt doubt) => string.Concat(
        doubt.ToString().Select((c, i) => (i > 0 && char.IsUpper(c) ? "-" : "") + char.ToLowerInvariant(c)));

    /// <summary>What a result shows as its <c>Warnings</c>, and <see cref="Of"/> takes back.</summary>
    internal static IReadOnlyList<string> AsWarnings(params IEnumerable<Diagnostic> diagnostics) =>
        new Messages([.. diagnostics]);

    private sealed class Messages(Diagnostic[] diagnostics) : IReadOnlyList<string>
    {
        public IReadOnlyList<Diagnostic> Diagnostics => diagnostics.AsReadOnly();

        public int Count => diagnostics.Length;

        public string this[int index] => diagnostics[index].Message;

        public IEnumerator<string> GetEnumerator() => diagnostics.Select(each => each.Message).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
