using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A <see cref="Structure"/> as JSON.</summary>
public static class StructureFile
{
    /// <summary>
    /// Reads a structure, and the files of its materials, whose paths start from the structure's own folder.
    /// </summary>
    /// <exception cref="InputException">A file is unreadable or malformed; the message names the place.</exception>
    public static Structure Read(string path) => Read(TextFile.Open(path), TextFile.Open);

    /// <summary>Reads a structure from its text. The paths of its materials start from the current folder.</summary>
    /// <exception cref="InputException">The text or a file is malformed; the message names the place.</exception>
    public static Structure Parse(string json) => Read(TextFile.Of("the structure", json), TextFile.Open);

    /// <summary>The structure with parameters set by texts such as <c>fill=0.4</c> or <c>period=1.2um</c>.</summary>
    /// <exception cref="ArgumentException">A text or a name is wrong, or the values make no structure.</exception>
    public static Structure Set(Structure structure, params IEnumerable<string> settings)
    {
        ArgumentNullException.ThrowIfNull(structure);
        return structure.With(settings.Select(ParameterText.Of(structure).Setting));
    }

    /// <summary>A place in the spectrum such as <c>1550nm</c> or <c>2.4 GHz</c>, as a structure's frequency.</summary>
    /// <exception cref="ArgumentException">It is no such text, or the structure states no unit of length.</exception>
    public static double ParseFrequency(string text, Structure structure) =>
        ParsePlace(text).Frequency(FrequencyUnit.InHertz(UnitOf(structure)));

    /// <summary>
    /// Writes a structure, a layer to a line, with digits that read back exactly. Files of materials get their full
    /// paths. A structure with named parameters keeps them and its formulas.
    /// </summary>
    public static void Write(Structure structure, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(structure);
        ArgumentNullException.ThrowIfNull(stream);
        StructureWriter.Write(structure, stream, folder: null);
    }

    /// <summary>The same to a file, with the paths of materials starting from its folder.</summary>
    public static void Save(Structure structure, string path)
    {
        ArgumentNullException.ThrowIfNull(structure);
        string? folder = Path.GetDirectoryName(Path.GetFullPath(path));
        AtomicFile.Write(path, stream => StructureWriter.Write(structure, stream, folder));
    }

    /// <summary>The axis that such a text counts on, over a structure's frequencies; null for a bare number.</summary>
    /// <exception cref="ArgumentException">It is no such text, or the structure states no unit of length.</exception>
    public static SpectralAxis? ParseAxis(string text, Structure structure) =>
        ParsePlace(text).Axis(FrequencyUnit.InHertz(UnitOf(structure)));

    /// <summary>A warning, if a number that was given for a frequency is far likelier to be a wavelength.</summary>
    public static IReadOnlyList<string> BareNumberWarnings(double frequency, Structure structure)
    {
        ArgumentNullException.ThrowIfNull(structure);
        return Diagnostic.AsLines(BareNumbers.Warnings(structure, frequency));
    }

    /// <summary>The label of a structure's frequencies: c over its unit of length.</summary>
    public static string UnitOf(Structure structure)
    {
        ArgumentNullException.ThrowIfNull(structure);
        return structure.Options.LengthUnit is { } metres ? $"c/{LengthUnit.Format(metres)}" : FrequencyUnit.Natural;
    }

    /// <summary>The files that a structure's materials came from.</summary>
    internal static IEnumerable<string> FilesOf(Structure structure) =>
        structure.Media.Select(material => material.Path).OfType<string>().Distinct();

    /// <param name="file">The structure's text.</param>
    /// <param name="open">Opens a material's file by its path.</param>
    internal static Structure Read(TextFile file, Func<string, TextFile> open) => StructureJson.Read(file, open);

    private static SpectralValue ParsePlace(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return SpectralValue.TryParse(text, out SpectralValue value)
            ? value
            : throw new ArgumentException($"{UserText.Quote(text)} is not {SpectralValue.Examples}.");
    }
}
