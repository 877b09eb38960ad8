using System.Text.Json.Nodes;

namespace QnmFast.IO;

/// <summary>What <c>check</c> measures, each with a verdict and what to do about it.</summary>
internal sealed class HealthReport
{
    /// <summary>What rounding alone may do to a well-conditioned model.</summary>
    private const double Rounding = 1e-9;

    /// <summary>A structure's fit is passive only to its accuracy.</summary>
    private const double FitAccuracy = 1e-5;

    /// <summary>The eigenvalue test is cubic in the poles, and needs residues that have kept their digits.</summary>
    private const int MostPolesOfUnfittedTable = 600;
    private const double SoundResidues = 1e-6;

    private readonly BuiltModel built;
    private readonly SpectralAxis? axis;
    private readonly List<(string Name, bool Ok, Peak Peak, string Words)> findings = [];

    public HealthReport(BuiltModel built, SpectralAxis? axis)
    {
        this.built = built;
        this.axis = axis;
        ScatteringModel model = built.Model;
        AddUnitarity(built.Modes.LossyPoles.IsEmpty ? model : ScatteringModel.Create(built.Modes.Lossless()));
        AddSymmetry(model);
        AddPassivity(model);
        Add(
            "conditioning",
            model.RoundingWarnings.Length == 0,
            new Peak(model.ErrorEstimate, double.NaN),
            $"Rounding errors in S are under {model.ErrorEstimate:g2}, "
            + $"and under {model.ResidueError:g2} when it is summed from residues.",
            "Look for spurious or nearly repeated modes, or sweep with --lossless.");
        if (built.Tuning is { Angles.Count: > 0 } tuning)
        {
            int far = tuning.Angles.Index().MaxBy(mode => mode.Item).Index;
            var turn = new Peak(tuning.Angles[far], built.Modes.Poles[far].Real);
            string advice = string.Join(' ', Diagnostic.Of(tuning.Warnings).Select(each => each.In(axis).Message));
            Add("tuning", advice.Length == 0, turn, $"Couplings turned by {turn.Value:g2} rad at most.", advice);
        }
    }

    private delegate Peak Check(ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> s, int ports);

    /// <summary>The axis, if it needs a column beside the frequencies.</summary>
    private SpectralAxis? Axis => axis is { Quantity: not "frequency" } ? axis : null;

    private IEnumerable<(double Frequency, double Decay, double Q, double? Turn)> Modes => built.Modes.Poles.ToArray()
        .Select((pole, n) =>
            (pole.Real, -pole.Imaginary, Math.Abs(pole.Real / (2 * pole.Imaginary)), built.Tuning?.Angles[n]));

    public IEnumerable<string> Lines()
    {
        foreach ((string name, bool ok, _, string words) in findings)
            yield return $"{name,-13}{(ok ? "ok" : "LOOK"),-6}{words}";
        yield return $"{"background",-19}{BackgroundInWords()}";
        if (built.Model.Modes.Band is { } band)
            yield return $"{"band",-19}The table holds from {SpectralAxis.Say(axis, band)}, and was checked there.";
        yield return "";
        string positions = Axis is null ? "" : $" {Axis.Label,16}";
        yield return $"{"frequency",16} {"decay",12} {"Q",10} {"turned (rad)",13}{positions}";
        foreach ((int n, var mode) in Modes.Index())
        {
            string figures = Invariant($"{mode.Frequency,16:g10} {mode.Decay,12:g5} {mode.Q,10:g4} {mode.Turn,13:f4}");
            yield return figures + Position(mode.Frequency) + Role(n);
        }
    }

    public JsonObject ToJson()
    {
        var report = new JsonObject
        {
            ["ports"] = built.Model.Ports,
            ["unit"] = built.Table.Unit,
            ["kernel"] = $"{built.Model.Kernel}",
        };
        foreach ((string name, bool ok, Peak peak, string words) in findings)
            report[name] = new JsonObject
            {
                ["ok"] = ok,
                ["value"] = Report.Finite(peak.Value),
                ["frequency"] = Report.Finite(peak.Frequency),
                ["message"] = words,
            };
        report["band"] = built.Model.Modes.Band is { } band ? new JsonArray(band.From, band.To) : null;
        report["direct"] = Backgrounds.Describe(built.Modes);
        JsonObject[] modes =
        [
            .. Modes.Select((mode, n) => new JsonObject
            {
                ["frequency"] = mode.Frequency,
                ["decay"] = mode.Decay,
                ["turned"] = mode.Turn,
                ["background"] = IsBackground(n),
            }),
        ];
        report["modes"] = new JsonArray([.. modes.Take(built.Table.Modes.Count)]);
        report["added_modes"] = new JsonArray([.. modes.Skip(built.Table.Modes.Count)]);
        return report;
    }

    private void AddUnitarity(ScatteringModel lossless)
    {
        Peak error = Measure(lossless, SpectrumChecks.UnitarityError);
        Phrase reach = $"|S†S − I| reaches {error.Value:g2}";
        Phrase finding = built.Modes.IsGeneral
            ? (Phrase)$"{reach}; the general form holds loss and leakage, so it need not be small."
            : (Phrase)$"Without loss, {reach}.";
        bool ok = error.Value <= Rounding || built.Modes.IsGeneral;
        Add("unitarity", ok, error, finding, "This formula does not conserve energy.");
    }

    private void AddSymmetry(ScatteringModel model)
    {
        Peak error = Measure(model, SpectrumChecks.Asymmetry);
        Peak before = Measure(ScatteringModel.Create(built.Table.Modes.Lossless()), SpectrumChecks.Asymmetry);
        string untuned = built.Tuning is null ? "" : Invariant($", and {before.Value:g2} before tuning");
        string remedy = built.Modes.IsGeneral ? "Correct the input couplings" : "Tune the modes";
        Add(
            "symmetry",
            error.Value <= Rounding || !built.Table.IsReciprocal,
            error,
            $"|S − Sᵗ| reaches {error.Value:g2}{untuned}.",
            $"{remedy}, or mark the table 'reciprocal: false' if the device is not.");
    }

    /// <summary>
    /// A lossless model is unitary, which the grid confirms. Any other gets the eigenvalue test, if it can.
    /// </summary>
    private void AddPassivity(ScatteringModel model)
    {
        bool general = built.Modes.IsGeneral;
        bool isTested = !built.IsOfStructure
            && (general || !built.Modes.LossyPoles.IsEmpty)
            && model.Poles.Length <= (model.Modes.Band is null ? MostPolesOfUnfittedTable : Passivity.MaxPoles)
            && model.ResidueError <= SoundResidues;
        Peak gain = isTested ? Passivity.LargestGain(model) : Measure(model, SpectrumChecks.LargestGain);
        double allowed = general && built.IsOfStructure ? FitAccuracy : Rounding;
        string advice = model.Modes.Band?.Contains(gain.Frequency) == false
            ? "That is outside the table's band: harmless in a sweep, but a circuit could oscillate."
            : "Unless the device has gain, that excess is the model's error: "
                + (general
                    ? "fit --passive yes rules it out."
                    : "the paper's loss is of first order, and --loss passive has no gain.");
        Add(
            "passivity",
            gain.Value <= 1 + allowed,
            gain,
            $"The largest singular value of S is {gain.Value:f4}, at {Phrase.At(gain.Frequency)}, "
            + $"{(isTested ? "by an eigenvalue test of all frequencies" : "on a grid that resolves every mode")}.",
            advice);
    }

    /// <summary>On a grid that resolves every mode, thinned for large models to a million entries.</summary>
    private Peak Measure(ScatteringModel model, Check check)
    {
        (double from, double to) = FrequencyGrid.Range(built.Table.Modes);
        double[] full = FrequencyGrid.Resolving(model.Modes, from, to);
        int entries = model.Ports * model.Ports, stride = 1 + (int)((long)full.Length * entries >> 20);
        double[] grid = [.. full.Where((_, i) => i % stride == 0)];
        var s = new Complex[grid.Length * entries];
        model.Sweep(grid, s, new RunOptions());
        return check(grid, s, model.Ports);
    }

    private string Position(double frequency) =>
        Axis is null ? "" : Invariant($" {(frequency > 0 ? (double?)Axis.Position(frequency) : null),16:g9}");

    private bool IsBackground(int mode) => !built.Modes.Background.IsEmpty && built.Modes.Background[mode];

    private string Role(int mode)
    {
        if (mode >= built.Table.Modes.Count)
            return "  added";
        return built.Modes.Band is not null && IsBackground(mode) ? "  background" : "";
    }

    private string BackgroundInWords()
    {
        const int MostShown = 16;
        static string Short(Complex entry) =>
            NumberText.Format(new Complex(Math.Round(entry.Real, 4), Math.Round(entry.Imaginary, 4)));
        Complex[] direct = [.. built.Modes.Direct];
        string entries =
            string.Join(' ', direct.Take(MostShown).Select(Short)) + (direct.Length > MostShown ? " …" : "");
        return Backgrounds.Describe(built.Modes) switch
        {
            "mirror" =>
                "The table assumes a mirror, C = −I: far from every mode, all is reflected. --direct changes that.",
            "through" => "The table assumes a through background: far from every mode, all is transmitted.",
            _ => $"The table assumes C = {entries} far from every mode, row by row.",
        };
    }

    private void Add(string name, bool ok, Peak peak, Phrase finding, string advice) =>
        findings.Add((name, ok, peak, ok ? finding.In(axis) : $"{finding.In(axis)} {advice}"));
}
