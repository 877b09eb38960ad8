using System.Text.Json.Nodes;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>What can be said of a structure without solving it.</summary>
internal sealed class StructureReport(Structure structure)
{
    private readonly int sheets = structure.Layers.Count(layer => layer.IsSheet);
    private readonly int patterned = structure.Layers.Count(layer => !layer.IsSheet && !layer.IsUniform);
    private readonly double thickness = structure.Layers.Sum(layer => layer.Thickness);
    private readonly double cutoff = structure.Cutoff;
    private readonly IReadOnlyList<StructureParameter> named = structure.Definition?.Named ?? [];

    /// <summary>The symmetries that the solver uses: those of both the cell and the incidence.</summary>
    private readonly string[] symmetries = structure is { IsCrossed: true, IsGrating: true }
        ? [.. new UnitCell(structure).Group.Skip(1).Select(NameOf)]
        : [];

    private string Ports => structure.Options.Polarization switch
    {
        Polarization.Both => "TM and TE in front, then behind; at azimuth 0 those are x and y",
        Polarization.Circular => "the right and the left hand in front, then behind",
        var only => $"{only} in front and behind",
    };

    public IEnumerable<string> Lines()
    {
        int layers = structure.Layers.Count - sheets;
        yield return $"layers     {layers}, of which {patterned} patterned, and {sheets} sheet(s)";
        yield return Invariant($"thickness  {thickness:g6}");
        yield return $"ports      {Ports}";
        if (named.Count > 0)
            yield return "parameters " + string.Join(", ", named.Select(p => Invariant($"{p.Name} = {p.Value:g9}")));
        if (structure is { IsCrossed: true, IsGrating: true })
            yield return $"symmetry   {string.Join(", ", symmetries.DefaultIfEmpty("none"))}";
        string unit = StructureFile.UnitOf(structure);
        if (double.IsFinite(cutoff))
            yield return Invariant($"cutoff     {cutoff:g6} {unit}, a wavelength of {1 / cutoff:g6}");
    }

    public JsonObject ToJson() => new()
    {
        ["layers"] = structure.Layers.Count - sheets,
        ["patterned"] = patterned,
        ["sheets"] = sheets,
        ["thickness"] = thickness,
        ["ports"] = Ports,
        ["parameters"] = new JsonObject(
            structure.Parameters.Select(each => KeyValuePair.Create(each.Name, (JsonNode?)each.Value))),
        ["symmetry"] = new JsonArray([.. symmetries.Select(name => JsonValue.Create(name))]),
        ["cutoff"] = double.IsFinite(cutoff) ? cutoff : null,
    };

    private static string NameOf(Flip flip) => (flip.X, flip.Y) switch
    {
        (-1, 1) => "mirror in x",
        (1, -1) => "mirror in y",
        _ => "half turn",
    };
}
