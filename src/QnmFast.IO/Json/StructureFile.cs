using System.Text;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A <see cref="Structure"/> as JSON.</summary>
public static class StructureFile
{
    /// <summary>The label of a structure's frequencies: c over its unit of length.</summary>
    internal const string Unit = "c/a";

    /// <summary>Reads a structure.</summary>
    /// <exception cref="InputException">The file is unreadable or malformed; the message names the place.</exception>
    public static Structure Read(string path) => Read(TextFile.Open(path));

    /// <summary>Writes a structure, a layer to a line, with digits that read back exactly.</summary>
    public static void Write(Structure structure, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(structure);
        ArgumentNullException.ThrowIfNull(stream);
        static string Epsilon(Complex value) =>
            $"\"epsilon\": {(value.Imaginary == 0 ? NumberText.Format(value) : $"\"{NumberText.Format(value)}\"")}";
        static string Line(Layer layer) =>
            Invariant($"    {{\"thickness\": {layer.Thickness}, ")
            + (
                layer.IsSegmented
                    ? $"\"segments\": [{string.Join(", ", layer.Segments.Select(segment => Invariant($"{{\"width\": {segment.Width}, {Epsilon(segment.Epsilon)}}}")))}]}}"
                    : $"{Epsilon(layer.Segments[0].Epsilon)}}}");
        StructureOptions options = structure.Options;
        stream.Write(Encoding.UTF8.GetBytes(
            Invariant($"{{\n  \"angle\": {options.Angle},\n  \"polarization\": \"{options.Polarization}\",\n")
            + (options.Period is { } period ? Invariant($"  \"period\": {period},\n") : "")
            + Invariant($"  \"ambient\": [{options.FrontEpsilon}, {options.BackEpsilon}],\n")
            + $"  \"layers\": [\n{string.Join(",\n", structure.Layers.Select(Line))}\n  ]\n}}\n"));
    }

    internal static Structure Read(TextFile file)
    {
        JsonInput root = JsonInput.Parse(file).WithKeys("angle", "polarization", "period", "ambient", "layers");
        double[] ambient = root.Optional("ambient") is not { } media ? [1, 1]
            : !media.IsList ? [media.Real(), media.Real()]
            : media.List() is [var front, var back] ? [front.Real(), back.Real()]
            : throw media.Error("two permittivities are needed here, for port 1 and port 2.");
        var options = new StructureOptions
        {
            Angle = root.Optional("angle")?.Real() ?? 0,
            Polarization = Enum.Parse<Polarization>(root.Optional("polarization")?.Choice("TE", "TM") ?? "TE"),
            Period = root.Optional("period")?.Real(),
            FrontEpsilon = ambient[0],
            BackEpsilon = ambient[1],
        };
        Layer[] layers = [.. root["layers"].List().Select(ReadLayer)];
        return root.Build(() => new Structure(layers, options));
    }

    private static Layer ReadLayer(JsonInput layer)
    {
        double thickness = layer.WithKeys("thickness", "epsilon", "segments")["thickness"].Real();
        return (layer.Optional("epsilon"), layer.Optional("segments")) switch
        {
            ({ } epsilon, null) => layer.Build(() => new Layer(thickness, epsilon.Number())),
            (null, { } segments) => layer.Build(() =>
                new Layer(
                    thickness,
                    segments
                        .List()
                        .Select(segment => new Segment(segment.WithKeys("width", "epsilon")["width"].Real(), segment["epsilon"].Number())))),
            _ => throw layer.Error("a layer has either \"epsilon\" or \"segments\"."),
        };
    }
}
