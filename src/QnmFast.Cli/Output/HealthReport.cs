using System.Text.Json.Nodes;

namespace QnmFast.Cli;

/// <summary>What <c>check</c> measures, each with a verdict and what to do about it.</summary>
internal sealed class HealthReport
{
    private readonly BuiltModel built;
    private readonly List<(string Name, bool Ok, Peak Peak, string Words)> findings = [];

    public HealthReport(BuiltModel built)
    {
        this.built = built;
        ScatteringModel model = built.Model;
        bool lossy = !built.Modes.LossyPoles.IsEmpty;
        Peak unitarity =
            Measure(lossy ? ScatteringModel.Create(built.Modes.Lossless()) : model, SpectrumChecks.UnitarityError);
        Peak symmetry = Measure(model, SpectrumChecks.Asymmetry),
            before = Measure(ScatteringModel.Create(built.Table.Modes.Lossless()), SpectrumChecks.Asymmetry);

        bool general = built.Modes.IsGeneral;
        Add(
            "unitarity",
            unitarity.Value <= 1e-9 || general,
            unitarity,
            general
                ? $"|S†S − I| reaches {unitarity.Value:g2}; the general form holds loss and leakage, so it need not "
                    + "be small."
                : $"Without loss, |S†S − I| reaches {unitarity.Value:g2}.",
            "This formula does not conserve energy.");
        Add("symmetry", symmetry.Value <= 1e-9 || !built.Table.IsReciprocal, symmetry,
            $"|S − Sᵗ| reaches {symmetry.Value:g2}"
                + (built.Tuning is null ? "." : $", and {before.Value:g2} before tuning."),
            (general ? "Correct the input couplings" : "Tune the modes")
                + ", or mark the table 'reciprocal: false' if the device is not.");

        AddPassivity(model);
        Add(
            "conditioning",
            model.RoundingWarnings.Length == 0,
            new Peak(model.ErrorEstimate, double.NaN),
            $"Rounding errors in S are under {model.ErrorEstimate:g2}, and under {model.ResidueError:g2} when it is "
            + "summed from residues.",
            "Look for spurious or nearly repeated modes, or sweep with --lossless.");
        if (built.Tuning is { Angles.Count: > 0 } tuning)
        {
            int far = tuning.Angles.Index().MaxBy(mode => mode.Item).Index;
            Add("tuning", tuning.Warnings.Count == 0, new Peak(tuning.Angles[far], built.Modes.Poles[far].Real),
                $"Couplings turned by {tuning.Angles[far]:g2} rad at most.", string.Join(' ', tuning.Warnings));
        }
    }

    private delegate Peak Check(ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> s, int ports);

    private static SpectralAxis? Axis => SpectralAxis.Spoken is { Quantity: not "frequency" } axis ? axis : null;

    private IEnumerable<(double Frequency, double Decay, double Q, double? Turn)> Modes => built.Modes.Poles.ToArray()
        .Select((pole, n) =>
            (pole.Real, -pole.Imaginary, Math.Abs(pole.Real / (2 * pole.Imaginary)), built.Tuning?.Angles[n]));

    public IEnumerable<string> Lines() =>
        [
            .. findings.Select(finding => $"{finding.Name,-13}{(finding.Ok ? "ok" : "LOOK"),-6}{finding.Words}"),
            $"{"background",-19}{BackgroundInWords()}",
            .. built.Model.Modes.Band is { } band
                ? [$"{"band",-19}The table holds from {band}, and was checked there."]
                : Array.Empty<string>(),
            "",
            $"{"frequency",16} {"decay",12} {"Q",10} {"turned (rad)",13}{(Axis is null ? "" : $" {Axis.Label,16}")}",
            .. Modes.Select(
                (mode, n) =>
                    $"{mode.Frequency,16:g10} {mode.Decay,12:g5} {mode.Q,10:g4} "
                    + $"{mode.Turn,13:f4}{Position(mode.Frequency)}{Remark(n)}"),
        ];

    public JsonObject ToJson()
    {
        static double? Finite(double value) => double.IsFinite(value) ? value : null;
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
                ["value"] = Finite(peak.Value),
                ["frequency"] = Finite(peak.Frequency),
                ["message"] = words,
            };
        report["band"] = built.Model.Modes.Band is { } band ? new JsonArray(band.From, band.To) : null;
        report["direct"] = BackgroundOption.Describe(built.Modes);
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

    /// <summary>
    /// A lossless model is unitary by construction, which the grid confirms. Any other gets the eigenvalue test, if it
    /// can.
    /// </summary>
    private void AddPassivity(ScatteringModel model)
    {
        const int MostPolesOfUnfittedTable = 600;
        bool general = built.Modes.IsGeneral;
        bool isTested = !built.IsOfStructure
            && (general || !built.Modes.LossyPoles.IsEmpty)
            && model.Poles.Length <= (model.Modes.Band is null ? MostPolesOfUnfittedTable : Passivity.MaxPoles)
            && model.ResidueError <= 1e-6;
        Peak gain = isTested ? Passivity.LargestGain(model) : Measure(model, SpectrumChecks.LargestGain);

        // A structure's fit is passive only to its accuracy.
        double allowed = general && built.IsOfStructure ? 1e-5 : 1e-9;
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
            $"The largest singular value of S is {gain.Value:f4}, at {SpectralAxis.Say(gain.Frequency)}, "
                + (isTested ? "by an eigenvalue test of all frequencies." : "on a grid that resolves every mode."),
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

    private static string Position(double frequency) =>
        Axis is null ? "" : $" {(frequency > 0 ? (double?)Axis.Position(frequency) : null),16:g9}";

    private bool IsBackground(int mode) => !built.Modes.Background.IsEmpty && built.Modes.Background[mode];

    private string Remark(int mode)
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
        return BackgroundOption.Describe(built.Modes) switch
        {
            "mirror" =>
                "The table assumes a mirror, C = −I: far from every mode, all is reflected. --direct changes that.",
            "through" => "The table assumes a through background: far from every mode, all is transmitted.",
            _ => $"The table assumes C = {entries} far from every mode, row by row.",
        };
    }

    private void Add(string name, bool ok, Peak peak, string finding, string advice) =>
        findings.Add((name, ok, peak, ok ? finding : $"{finding} {advice}"));
}
