namespace QnmFast.Structures;

/// <summary>A structure's numbers while they are being changed, which need not be valid until all are.</summary>
internal sealed class StructureDraft(Structure start)
{
    public StructureOptions Options { get; set; } = start.Options;

    public double[] Thicknesses { get; } = [.. start.Layers.Select(layer => layer.Thickness)];

    public Segment[][] Segments { get; } = [.. start.Layers.Select(layer => layer.Segments.ToArray())];

    public CellShape[][] Shapes { get; } = [.. start.Layers.Select(layer => layer.Shapes.ToArray())];

    /// <summary>A new resistance or conductivity of each sheet, whichever it has.</summary>
    public double?[] Losses { get; } = new double?[start.Layers.Count];

    public Structure Build() => new(start.Layers.Select(Rebuild), Options);

    /// <summary>The last segment takes up whatever width the others leave.</summary>
    private Layer Rebuild(Layer layer, int i)
    {
        try
        {
            if (layer.IsSegmented)
            {
                double left = Segments[i][..^1].Aggregate(Options.Period!.Value, (rest, each) => rest - each.Width);
                Segments[i][^1] = Segments[i][^1] with { Width = left };
            }

            if (Losses[i] is { } loss)
                layer = layer.Conductivity is null ? layer.WithResistance(loss) : layer.WithConductivity(loss);
            return layer.With(Thicknesses[i], Segments[i], Shapes[i]);
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException(Invariant($"layers[{i}]: {error.Message}"));
        }
    }
}
