namespace QnmFast.IO;

/// <summary>How one parameter varies over a study: through listed values, or at random around its nominal value.</summary>
internal sealed record Variation(Parameter Parameter, double[]? Values, double Spread, bool IsNormal)
{
    public static IEnumerable<Variation> Read(JsonInput json, Subject subject)
    {
        json.WithKeys("parameter", "values", "from", "to", "steps", "sigma", "within", "relative");
        Parameter[] parameters = subject.Parameters(json["parameter"]);
        switch
            (
                json.Optional("values"),
                json.Optional("steps") ?? json.Optional("from") ?? json.Optional("to"),
                json.Optional("sigma"),
                json.Optional("within"))
        {
            case ({ } list, null, null, null) when parameters.Length == 1 && list.List().Length > 0:
                return [new(parameters[0], [.. list.List().Select(value => value.Real())], 0, false)];
            case (null, not null, null, null) when parameters.Length == 1:
                return
                [
                    new(
                        parameters[0],
                        json.Build(() =>
                            FrequencyGrid.Uniform(json["from"].Real(), json["to"].Real(), (int)json["steps"].Whole(1, 1_000_000))),
                        0,
                        false),
                ];
            case (null, null, var sigma, var within)
                when (sigma is null) != (within is null) && (sigma ?? within)!.Real() is >= 0 and double spread:
                bool relative = json.Optional("relative")?.Flag() ?? false;
                return parameters.Select(parameter => new Variation(
                    parameter,
                    null,
                    relative ? spread * Math.Abs(parameter.Nominal) : spread,
                    sigma is not null));
            default:
                throw json.Error(
                    "give one of \"values\", or \"from\", \"to\" and \"steps\", for a single parameter; or a tolerance, \"sigma\" or \"within\".");
        }
    }

    /// <summary>A draw that depends on nothing but its three indices, so that any shard, in any order, gets the same one.</summary>
    public double Draw(long seed, long design, int column)
    {
        ulong first = Mix(Mix(Mix((ulong)seed) + (ulong)design) + (ulong)column);
        double u = Uniform(first);
        return Parameter.Nominal + Spread * (IsNormal ? Math.Sqrt(-2 * Math.Log(u)) * double.CosPi(2 * Uniform(Mix(first))) : 2 * u - 1);
    }

    private static double Uniform(ulong bits) => ((bits >> 12) + 0.5) / (1UL << 52);

    /// <summary>One step of SplitMix64 (Steele, Lea and Flood). Stored results depend on it, so it must never change.</summary>
    private static ulong Mix(ulong state)
    {
        state += 0x9E3779B97F4A7C15;
        state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
        state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
        return state ^ (state >> 31);
    }
}
