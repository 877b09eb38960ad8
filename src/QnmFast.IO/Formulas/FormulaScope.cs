using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>The names that a structure's formulas may hold, during one reading of it.</summary>
internal sealed class FormulaScope
{
    /// <summary>The longest chain of parameters of which each is a formula of the next.</summary>
    private const int MostDepth = 32;

    private readonly OrderedDictionary<string, JsonInput> definitions = [];
    private readonly IReadOnlyDictionary<string, double> settings;
    private readonly Dictionary<string, double> values = [];
    private readonly OrderedDictionary<string, double> places = [];
    private readonly HashSet<string> used = [];
    private readonly List<string> pending = [];

    /// <param name="parameters">The object under "parameters", if there is one.</param>
    /// <param name="settings">Values that replace those of the file, by name or by place.</param>
    public FormulaScope(JsonInput? parameters, IReadOnlyDictionary<string, double> settings)
    {
        this.settings = settings;
        foreach ((string name, JsonInput definition) in parameters?.In(this).Members() ?? [])
        {
            if (!Formula.IsName(name))
                throw definition.Error("a name is a letter and then letters, digits and underscores, and not i or pi.");
            definitions[name] = definition;
        }

        Named = [.. definitions.Keys.Select(name => new StructureParameter(name, Resolve(name), mayBeLength: true))];
        places.Clear();
    }

    public StructureParameter[] Named { get; }

    /// <summary>The real numbers that have been read so far.</summary>
    public IEnumerable<StructureParameter> Placed =>
        places.Select(place => new StructureParameter(place.Key, place.Value, mayBeLength: false));

    /// <summary>The names that no formula so far has held.</summary>
    public IEnumerable<string> Unused => definitions.Keys.Except(used);

    /// <summary>The number at a place: what it was set to, or else what the file has there.</summary>
    public Complex At(string place, Complex written)
    {
        bool isHidden = definitions.ContainsKey(place);
        Complex value = !isHidden && settings.TryGetValue(place, out double set) ? set : written;
        if (value.Imaginary == 0)
            places[place] = value.Real;
        return value;
    }

    public Complex Evaluate(string formula) => Formula.Evaluate(formula, name =>
    {
        used.Add(name);
        return Resolve(name);
    });

    private double Resolve(string name)
    {
        if (values.TryGetValue(name, out double known))
            return known;
        if (!definitions.TryGetValue(name, out JsonInput? definition))
        {
            string listing = definitions.Count == 0
                ? "the structure has no \"parameters\""
                : $"they are {UserText.Few(definitions.Keys)}";
            throw new ArgumentException($"there is no parameter {UserText.Quote(name)}; {listing}.");
        }

        if (pending.IndexOf(name) is >= 0 and int first)
        {
            string circle = string.Join(" needs ", [.. pending[first..], name]);
            throw new ArgumentException($"this formula is circular: {circle}.");
        }

        if (pending.Count >= MostDepth)
            throw new ArgumentException($"this formula is too deep, after a chain of {MostDepth} parameters.");

        pending.Add(name);
        values[name] = settings.TryGetValue(name, out double set) ? set : definition.Real();
        pending.Remove(name);
        return values[name];
    }
}
