using System.Reflection;
using ScottPlot;
using SkiaSharp;

namespace QnmFast.Cli;

/// <summary>The typeface that the tool carries, so that a plot has its labels on a machine with no fonts.</summary>
internal sealed class BundledFont : IFontResolver
{
    private const string Name = "Inter";

    private static readonly Lazy<byte[]> Regular = new(Extract);

    static BundledFont()
    {
        Fonts.FontResolvers.Insert(0, new BundledFont());
        Fonts.Default = Name;
    }

    /// <summary>Runs the static constructor, once.</summary>
    public static Plot NewPlot() => new();

    /// <summary>An SVG file does not carry the typeface, and its reader may not have it.</summary>
    public static string WithFallback(string svg) =>
        svg.Replace($"font-family=\"{Name}\"", $"font-family=\"{Name}, sans-serif\"", StringComparison.Ordinal);

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) =>
        fontName == Name ? SKTypeface.FromData(SKData.CreateCopy(Regular.Value)) : null;

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        CreateTypeface(fontName, bold: false, italic: false);

    /// <summary>
    /// The package's one resource holds an index's length, a version, (path, offset, size) entries, and the data.
    /// </summary>
    private static byte[] Extract()
    {
        using var package = new BinaryReader(typeof(BundledFont).Assembly.GetManifestResourceStream("fonts")!);
        var container = Assembly.Load(package.ReadBytes((int)package.BaseStream.Length));
        using var reader = new BinaryReader(container.GetManifestResourceStream("!AvaloniaResources")!);
        int indexLength = reader.ReadInt32();
        _ = reader.ReadInt32();
        int count = reader.ReadInt32();
        var file = Enumerable.Range(0, count)
            .Select(_ => (Path: reader.ReadString(), Offset: reader.ReadInt32(), Size: reader.ReadInt32()))
            .First(file => file.Path.EndsWith("Regular.ttf", StringComparison.Ordinal));
        reader.BaseStream.Position = sizeof(int) + indexLength + file.Offset;
        return reader.ReadBytes(file.Size);
    }
}
