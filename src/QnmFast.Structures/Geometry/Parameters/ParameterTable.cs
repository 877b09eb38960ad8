using System.Collections.Immutable;
using System.Text.RegularExpressions;

namespace QnmFast.Structures;

/// <summary>A structure's parameters by name, and the structures that other values of them give.</summary>
internal sealed partial class ParameterTable
{
    private const int ListedInError = 9;

    private readonly Structure structure;
    private readonly Dictionary<string, StructureParameter> byName;

    /// <remarks>
    /// A name hides a path, and the geometry's own paths hide the definition's places, since they know more: that
    /// widths add up to the period, and that an index and a permittivity are one thing.
    /// </remarks>
    public ParameterTable(Structure structure)
    {
        this.structure = structure;
        StructureDefinition? definition = structure.Definition;
        IEnumerable<StructureParameter> all =
            [.. definition?.Named ?? [], .. GeometryPaths.Of(structure), .. definition?.Placed ?? []];
        All = [.. all.DistinctBy(parameter => parameter.Name)];
        byName = All.ToDictionary(parameter => parameter.Name);
    }

    public IReadOnlyList<StructureParameter> All { get; }

    public StructureParameter Find(string name)
    {
        if (byName.TryGetValue(name, out StructureParameter? found))
            return found;
        string some = string.Join(", ", All.Take(ListedInError).Select(parameter => parameter.Name));
        string more = All.Count > ListedInError ? ", …" : "";
        throw new ArgumentException($"There is no parameter \"{name}\"; they are {some}{more}, counted from 0.");
    }

    /// <summary>The parameter of a name, or those that one such as <c>layers[*].thickness</c> stands for.</summary>
    public StructureParameter[] Matching(string name) =>
        All.Where(each => IsCalled(each.Name, name)).ToArray() is [_, ..] found ? found : [Find(name)];

    /// <summary>Whether a name is a parameter's own, or that with a star for its first index.</summary>
    public static bool IsCalled(string own, string name) => name == own || name == FirstIndex().Replace(own, "[*]", 1);

    /// <summary>Works out the formulas, and then sets each path in the order of <see cref="All"/>.</summary>
    public Structure With(IEnumerable<KeyValuePair<string, double>> values)
    {
        ImmutableDictionary<string, double> settings =
            structure.Definition?.Settings ?? ImmutableDictionary<string, double>.Empty;
        bool readsAgain = false;
        Dictionary<string, double> fresh = [];
        foreach ((string name, double value) in values)
        {
            readsAgain |= Find(name).Set is null;
            if (!double.IsFinite(value))
                throw new ArgumentException(Invariant($"{name}: {value} is not a finite number."));
            if (!fresh.TryAdd(name, value))
                throw new ArgumentException($"{name} is set twice.");
        }

        settings = settings.RemoveRange(fresh.Keys.Select(OtherWordFor)).SetItems(fresh);
        Structure start = readsAgain ? structure.Definition!.Build(ForDefinition(settings)) : structure;
        Structure changed = readsAgain ? start.ParameterTable.Drafted(settings) : Drafted(fresh);
        return start.Definition is null ? changed : changed.DefinedBy(start.Definition with { Settings = settings });
    }

    /// <summary>A material's index replaces a permittivity that was set before, and the reverse.</summary>
    private static string OtherWordFor(string name) => Path.GetExtension(name) switch
    {
        ".index" => Path.ChangeExtension(name, "epsilon"),
        ".epsilon" => Path.ChangeExtension(name, "index"),
        _ => name,
    };

    [GeneratedRegex(@"\[\d+\]")]
    private static partial Regex FirstIndex();

    private Dictionary<string, double> ForDefinition(IReadOnlyDictionary<string, double> settings) =>
        settings.Where(setting => Find(setting.Key).Set is null).ToDictionary();

    private Structure Drafted(IReadOnlyDictionary<string, double> values)
    {
        StructureDraft? draft = null;
        foreach (StructureParameter parameter in All)
        {
            if (parameter.Set is { } set && values.TryGetValue(parameter.Name, out double value))
                set(draft ??= new StructureDraft(structure), value);
        }

        return draft?.Build() ?? structure;
    }
}
