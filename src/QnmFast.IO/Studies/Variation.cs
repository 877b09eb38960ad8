namespace QnmFast.IO;

/// <summary>How one parameter varies over a study: through listed values, or at random around its nominal value.</summary>
internal sealed record Variation(Parameter Parameter, double[]? Values, double Spread, bool IsNormal)
{
    private const string Forms =
        "give one of \"values\", or \"from\", \"to\" and \"steps\", for a single parameter; or a tolerance, \"sigma\" or \"within\".";

    /// <param name="json">One entry under "vary".</param>
    /// <param name="subject">What it varies.</param>
    /// <param name="hertzPerUnit">The size of the subject's frequency unit, if it is known.</param>
    public static Variation[] Read(JsonInput json, Subject subject, double? hertzPerUnit)
    {
        json.WithKeys("parameter", "values", "from", "to", "steps", "sigma", "within", "relative");
        Parameter[] parameters = subject.Parameters(json["parameter"]);
        JsonInput? list = json.Optional("values");
        JsonInput? steps = json.Optional("steps") ?? json.Optional("from") ?? json.Optional("to");
        JsonInput? sigma = json.Optional("sigma");
        JsonInput? within = json.Optional("within");
        JsonInput[] given = [.. new[] { list, steps, sigma, within }.OfType<JsonInput>()];
        bool isRandom = (sigma ?? within) is not null;
        if (given.Length != 1 || (!isRandom && parameters.Length != 1) || list?.List().Length == 0)
            throw json.Error(Forms);

        if (isRandom)
        {
            bool relative = json.Optional("relative")?.Flag() ?? false;
            Variation Around(Parameter parameter)
            {
                double spread = relative ? given[0].Real() * Math.Abs(parameter.Nominal) : parameter.Width(given[0], hertzPerUnit);
                return spread >= 0 ? new Variation(parameter, null, spread, IsNormal: sigma is not null) : throw json.Error(Forms);
            }

            return Array.ConvertAll(parameters, Around);
        }

        Parameter single = parameters[0];
        double[] values = list is null ? Steps(json, single, hertzPerUnit) : [.. list.List().Select(value => single.Value(value, hertzPerUnit))];
        return [new Variation(single, values, 0, IsNormal: false)];
    }

    /// <summary>A draw that depends on nothing but its three indices, so that any shard, in any order, gets the same one.</summary>
    public double Draw(long seed, long design, int column)
    {
        ulong first = Mix(Mix(Mix((ulong)seed) + (ulong)design) + (ulong)column);
        double u = Uniform(first);
        return Parameter.Nominal + Spread * (IsNormal ? Math.Sqrt(-2 * Math.Log(u)) * double.CosPi(2 * Uniform(Mix(first))) : 2 * u - 1);
    }

    private static double[] Steps(JsonInput json, Parameter parameter, double? hertzPerUnit)
    {
        int count = (int)json["steps"].Whole(1, 1_000_000);
        return json.Build(() => parameter.Dimension == Dimension.Frequency
            ? new SpectralRange(json["from"].Spectral(), json["to"].Spectral(), hertzPerUnit).Uniform(count)
            : FrequencyGrid.Uniform(parameter.Value(json["from"], hertzPerUnit), parameter.Value(json["to"], hertzPerUnit), count));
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
