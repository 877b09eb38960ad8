using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>The keys that give a layer, a segment or an outer medium its material.</summary>
/// <param name="open">Opens a file that the structure names.</param>
internal sealed class MaterialJson(Func<string, TextFile> open)
{
    public static readonly string[] Keys = ["epsilon", "index", "material", "loss_tangent", "conductivity"];

    /// <summary>A file that many layers name is read once, however often the structure is varied.</summary>
    private readonly ConcurrentDictionary<string, Material> files = [];

    public static bool IsIn(JsonInput owner) => Array.Exists(Keys, key => owner.Optional(key) is not null);

    /// <summary>Adds a material's keys to an object.</summary>
    /// <param name="material">The material.</param>
    /// <param name="owner">The object.</param>
    /// <param name="folder">The folder that the paths of files are to start from; null for full paths.</param>
    public static JsonObject Write(Material material, JsonObject owner, string? folder)
    {
        if (material.FixedEpsilon is { } epsilon)
        {
            owner["epsilon"] = epsilon.Imaginary == 0 ? epsilon.Real : NumberText.Format(epsilon);
        }
        else if (material is AnisotropicMaterial tensor)
        {
            JsonObject[] axes = [.. tensor.Principal.Select(axis => Write(axis, [], folder))];
            if (tensor.Principal.All(axis => axis.FixedEpsilon is not null))
                owner["epsilon"] = new JsonArray([.. axes.Select(axis => axis["epsilon"]!.DeepClone())]);
            else
                owner["material"] = new JsonArray(axes);
        }
        else if (material is LossyMaterial { Original: not LossyMaterial } lossy)
        {
            Write(lossy.Original, owner, folder);
            owner["loss_tangent"] = lossy.LossTangent;
            owner["conductivity"] = lossy.Conductivity;
        }
        else
        {
            owner["material"] = Describe(material, folder);
        }

        return owner;
    }

    public Material Read(JsonInput owner)
    {
        JsonInput? conductivity = owner.Optional("conductivity");
        JsonInput? lossTangent = owner.Optional("loss_tangent");
        Material material = (owner.Optional("epsilon"), owner.Optional("index"), owner.Optional("material")) switch
        {
            ({ } epsilon, null, null) => OneOrThree(epsilon, value => Material.FromEpsilon(value.Number())),
            (null, { } index, null) => OneOrThree(index, n => n.Build(() => Material.FromIndex(n.Number()))),
            (null, null, { } given) => OneOrThree(given, Described),
            (null, null, null) when conductivity is not null => Material.FromEpsilon(1),
            _ => throw owner.Error("give one of \"epsilon\", \"index\" and \"material\"."),
        };
        return (conductivity ?? lossTangent) is null
            ? material
            : owner.Build(() => material.WithLoss(lossTangent?.Real() ?? 0, conductivity?.Real() ?? 0));
    }

    /// <summary>A material, or a diagonal tensor with one for each axis.</summary>
    private static Material OneOrThree(JsonInput value, Func<JsonInput, Material> read) =>
        !value.IsList ? read(value)
        : value.List() is [var x, var y, var z] ? value.Build(() => Material.Anisotropic(read(x), read(y), read(z)))
        : throw value.Error("a tensor has three values, for x, y and z.");

    private static JsonNode Describe(Material material, string? folder) => material switch
    {
        DerivedMaterial =>
            throw new ArgumentException($"{material.Name} was changed in code, in a way that a file cannot state."),
        { Source: not null } => material.Name,
        { Path: { } path } => folder is null ? Path.GetFullPath(path) : Path.GetRelativePath(folder, path),
        TabulatedMaterial table => new JsonObject
        {
            ["table"] = new JsonArray(
                [.. table.Wavelengths.Zip(table.Indices, (at, n) => new JsonArray(Metres(at), n.Real, n.Imaginary))]),
        },
        _ => Describe((OscillatorMaterial)material),
    };

    private static JsonObject Describe(OscillatorMaterial model)
    {
        static JsonObject Of(Oscillator term) => new()
        {
            ["plasma"] = Invariant($"{term.Plasma}Hz"),
            ["resonance"] = Invariant($"{term.Resonance}Hz"),
            ["damping"] = Invariant($"{term.Damping}Hz"),
        };

        var json = new JsonObject { ["constant"] = model.Constant };
        if (model.Terms.Length > 0)
            json["sellmeier"] =
                new JsonArray([.. model.Terms.Select(term => new JsonObject { ["b"] = term.B, ["c"] = term.C })]);
        if (model.Oscillators.Length > 0)
            json["lorentz"] = new JsonArray([.. model.Oscillators.Select(Of)]);
        if (double.IsFinite(model.LongestWavelength))
            json["range"] = new JsonArray(Metres(model.ShortestWavelength), Metres(model.LongestWavelength));
        return json;
    }

    private static string Metres(double wavelength) => Invariant($"{wavelength}m");

    private static Material Model(JsonInput model)
    {
        if (model.Optional("table") is { } table)
            return Table(model.WithKeys("table")["table"].List(), table);

        model.WithKeys("constant", "sellmeier", "drude", "lorentz", "range", "table");
        JsonInput[] Terms(string key) => model.Optional(key) switch
        {
            null => [],
            { IsList: true } list => list.List(),
            { } single => [single],
        };
        SellmeierTerm[] terms =
        [
            .. Terms("sellmeier")
                .Select(term => new SellmeierTerm(term.WithKeys("b", "c")["b"].Real(), term["c"].Real())),
        ];
        Oscillator[] oscillators = [.. Terms("drude").Select(Drude), .. Terms("lorentz").Select(Lorentz)];
        if (terms.Length + oscillators.Length == 0)
            throw model.Error("a model needs \"sellmeier\", \"drude\" or \"lorentz\" terms, or a \"table\".");
        double[] range = model.Optional("range") switch
        {
            null => [0, double.PositiveInfinity],
            var ends when ends.List().Length == 2 => [.. ends.List().Select(Wavelength).Order()],
            var ends => throw ends.Error("two ends are needed here, such as [\"400nm\", \"2um\"]."),
        };
        return model.Build(() => new OscillatorMaterial(model.Optional("constant")?.Real() ?? 1, terms, oscillators)
        {
            Name = "the model",
            ShortestWavelength = range[0],
            LongestWavelength = range[1],
        });
    }

    private static Material Table(JsonInput[] rows, JsonInput table)
    {
        JsonInput[][] cells =
        [
            .. rows.Select(row =>
                row.List().Length is 2 or 3 ? row.List() : throw row.Error("a row is [wavelength, n, k].")),
        ];
        double[] wavelengths = [.. cells.Select(row => Wavelength(row[0]))];
        Complex[] indices =
            [.. cells.Select(row => new Complex(row[1].Real(), row.ElementAtOrDefault(2)?.Real() ?? 0))];
        return table.Build(() => Material.Tabulated(wavelengths, indices));
    }

    private static Oscillator Drude(JsonInput term) =>
        new(Hertz(term.WithKeys("plasma", "damping")["plasma"]), 0, Damping(term["damping"]));

    private static Oscillator Lorentz(JsonInput term)
    {
        double resonance = Hertz(term.WithKeys("strength", "plasma", "resonance", "damping")["resonance"]);
        double plasma = (term.Optional("strength"), term.Optional("plasma")) switch
        {
            ({ } strength, null) => resonance * Math.Sqrt(strength.Real()),
            (null, { } given) => Hertz(given),
            _ => throw term.Error(
                "give either \"strength\", the permittivity that the term adds at low frequencies, or \"plasma\"."),
        };
        return new Oscillator(plasma, resonance, Damping(term["damping"]));
    }

    private static double Damping(JsonInput value) => value.Spectral().IsWavelength
        ? throw value.Error("a damping is a frequency or an energy, such as \"0.05eV\".")
        : Hertz(value);

    private static double Hertz(JsonInput value) => value.Spectral() is { Unit: not null } or { Number: 0 }
        ? value.Spectral().Frequency(hertzPerUnit: 1)
        : throw value.Error("this needs its unit, as in \"9.01eV\", \"2180THz\" or \"1.37e16rad/s\".");

    private static double Wavelength(JsonInput value) => value.Spectral() switch
    {
        { Unit: null } => throw value.Error("this needs its unit, as in \"400nm\"."),
        var typed => FrequencyUnit.SpeedOfLight / typed.Frequency(hertzPerUnit: 1),
    };

    /// <summary>By a name, a file or a model; or for a tensor's axis, by the keys that a layer has.</summary>
    private Material Described(JsonInput given) =>
        !given.IsObject ? Named(given) : IsIn(given) ? Read(given.WithKeys(Keys)) : Model(given);

    /// <summary>A name with no extension and no folder is that of a built-in material.</summary>
    private Material Named(JsonInput name)
    {
        string text = name.Text().Trim();
        if (text.IndexOfAny(['.', '/', '\\']) < 0)
            return name.Build(() => Material.Named(UserText.OneLine(text)));
        return files.GetOrAdd(text, path => MaterialFile.Read(open(path)));
    }
}
