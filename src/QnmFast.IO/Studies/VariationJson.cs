using QnmFast.Studies;

namespace QnmFast.IO;

/// <summary>The entries under a study's "vary".</summary>
/// <param name="subject">What they vary.</param>
/// <param name="hertzPerUnit">The size of the subject's frequency unit, if it is known.</param>
internal sealed class VariationJson(StudySubject subject, double? hertzPerUnit)
{
    private const string Forms =
        "give one of \"values\", or \"from\", \"to\" and \"steps\", for a single parameter; or a tolerance, "
        + "\"sigma\" or \"within\".";

    public IEnumerable<Variation> Read(JsonInput json)
    {
        json.WithKeys("parameter", "values", "from", "to", "steps", "sigma", "within", "relative");
        JsonInput name = json["parameter"];
        IReadOnlyList<StudyParameter> parameters = name.Build(() => subject.Find(UserText.OneLine(name.Text())));
        JsonInput? steps = json.Optional("steps") ?? json.Optional("from") ?? json.Optional("to");
        return (json.Optional("values"), steps, json.Optional("sigma"), json.Optional("within"), parameters) switch
        {
            ({ } list, null, null, null, [var single]) when list.List().Length > 0 =>
                [Variation.Grid(single, [.. list.List().Select(value => Value(value, single))])],
            (null, not null, null, null, [var single]) => [Variation.Grid(single, Steps(json, single))],
            (null, null, { } sigma, null, _) =>
                parameters.Select(each => Variation.Normal(each, Spread(json, sigma, each))),
            (null, null, null, { } within, _) =>
                parameters.Select(each => Variation.Uniform(each, Spread(json, within, each))),
            _ => throw json.Error(Forms),
        };
    }

    /// <summary>An entry that is a tolerance, for a design that has no subject yet.</summary>
    public static Tolerance ReadTolerance(JsonInput json, double? hertzPerUnit)
    {
        json.WithKeys("parameter", "sigma", "within", "relative");
        string name = UserText.OneLine(json["parameter"].Text());
        bool isRelative = json.Optional("relative")?.Flag() ?? false;
        double Size(JsonInput typed) => isRelative ? typed.Real() : Length(typed, hertzPerUnit);
        return json.Build(() => (json.Optional("sigma"), json.Optional("within")) switch
        {
            ({ } sigma, null) => Tolerance.Normal(name, Size(sigma), isRelative),
            (null, { } within) => Tolerance.Uniform(name, Size(within), isRelative),
            _ => throw json.Error("a tolerance has either \"sigma\" or \"within\"."),
        });
    }

    private static double Length(JsonInput typed, double? hertzPerUnit)
    {
        SpectralValue value = typed.Spectral();
        if (value.Unit is not null && !value.IsWavelength)
            throw typed.Error("a length is needed here.");

        // In c/length, the frequency 1 has a wavelength of one unit.
        return typed.Build(() => value.Number / (value.Axis(hertzPerUnit)?.Scale ?? 1));
    }

    private double Spread(JsonInput json, JsonInput typed, StudyParameter parameter)
    {
        bool isRelative = json.Optional("relative")?.Flag() ?? false;
        double spread = isRelative ? typed.Real() * Math.Abs(parameter.Nominal) : Width(typed, parameter);
        return spread >= 0 ? spread : throw json.Error(Forms);
    }

    private double[] Steps(JsonInput json, StudyParameter parameter)
    {
        int count = (int)json["steps"].Whole(1, 1_000_000);
        return json.Build(() => parameter.Dimension == Dimension.Frequency
            ? new SpectralRange(json["from"].Spectral(), json["to"].Spectral(), hertzPerUnit).Uniform(count)
            : FrequencyGrid.Uniform(Value(json["from"], parameter), Value(json["to"], parameter), count));
    }

    /// <summary>A value of a parameter, in the subject's own unit.</summary>
    private double Value(JsonInput typed, StudyParameter parameter) => parameter.Dimension == Dimension.Frequency
        ? typed.Build(() => typed.Spectral().Frequency(hertzPerUnit))
        : Width(typed, parameter);

    /// <summary>A difference of two values.</summary>
    private double Width(JsonInput typed, StudyParameter parameter) => parameter.Dimension switch
    {
        Dimension.None => typed.Real(),
        Dimension.Length => Length(typed, hertzPerUnit),
        _ => typed.Build(() => typed.Spectral().Width(hertzPerUnit, parameter.ModeFrequency)),
    };
}
