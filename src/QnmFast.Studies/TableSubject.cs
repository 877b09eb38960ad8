namespace QnmFast.Studies;

/// <summary>
/// A mode table under study. Each mode has its frequency and decay, then a magnitude and a phase for each port.
/// </summary>
internal sealed class TableSubject : StudySubject
{
    private readonly ModeSet nominal;
    private readonly bool retunes, isPassive;
    private readonly DesignBatch? batch;

    public TableSubject(ModeSet modes, StudyTuning tune, double[] grid, bool passive)
        : base(grid)
    {
        modes.RefuseGeneral("A study of a table");
        CompletionResult? completed = tune == StudyTuning.Complete ? Completion.Complete(modes) : null;
        TuningResult? tuning = tune == StudyTuning.Once ? Reciprocity.Tune(modes) : completed?.Tuning;
        nominal = tuning?.Modes ?? modes;
        retunes = tune == StudyTuning.Each;
        isPassive = passive && !nominal.LossyPoles.IsEmpty;
        Method = string.Join(' ', Describe(tuning, modes.Count));
        var model = ScatteringModel.Create(nominal);
        static Diagnostic WithRemedy(Diagnostic gain) => gain.And($"Add \"loss\": \"passive\" to the study.");
        Warnings = Diagnostic.AsLines(
        [
            .. Diagnostic.Of(completed?.Warnings ?? tuning?.Warnings ?? []),
            .. isPassive ? [] : SpuriousGain.Warnings(model).Select(WithRemedy),
            .. Diagnostic.Of(model.GridWarnings(grid)),
        ]);
        if (!retunes && !isPassive)
            batch = new DesignBatch(nominal.Count, Ports, grid, nominal.Options with { LossyPoles = default });
        for (int n = 0; n < nominal.Count; n++)
        {
            Declare(
                Invariant($"modes[{n}].frequency"), nominal.Poles[n].Real, Dimension.Frequency, nominal.Poles[n].Real);
            Declare(
                Invariant($"modes[{n}].decay"), -nominal.Poles[n].Imaginary, Dimension.Decay, nominal.Poles[n].Real);
            for (int p = 0; p < Ports; p++)
            {
                Declare(Invariant($"modes[{n}].d{p + 1}.magnitude"), nominal.CouplingsOf(n)[p].Magnitude);
                Declare(Invariant($"modes[{n}].d{p + 1}.phase"), nominal.CouplingsOf(n)[p].Phase);
            }
        }
    }

    public override int Ports => nominal.Ports;

    public override string Method { get; }

    public override int BlockLength
    {
        get
        {
            long work = (long)nominal.Count * (Grid.Length + 10 * nominal.Count) * Ports;
            return batch is null ? 4 : (int)Math.Clamp(20_000_000 / work, 1, 512);
        }
    }

    internal override void MeasureAll(DesignBlock block, Measure[] measures, double[][] results, string?[] failures)
    {
        if (batch is null || Array.Exists(measures, measure => measure.Probe is not null))
        {
            base.MeasureAll(block, measures, results, failures);
            return;
        }

        double[][] designs = block.Designs;
        (Complex[] poles, Complex[] couplings) = Unpack(designs);
        var status = new SolveStatus[designs.Length];
        Complex[] lossy = LossyPoles(poles);
        for (int m = 0; m < measures.Length; m++)
        {
            if (lossy.Length == 0)
                batch.Evaluate(poles, couplings, measures[m].Objective, results[m], status);
            else
                batch.EvaluateLossy(poles, lossy, couplings, measures[m].Objective, results[m], status);
        }

        // The slow way says in words what is wrong.
        foreach (int i in Enumerable.Range(0, designs.Length).Where(i => status[i] != SolveStatus.Ok))
            MeasureOne(block, i, measures, results, failures);
    }

    private protected override DesignSolver SolverOf(double[] design, StudyParameter[] varied) =>
        new(SweepOf(design, varied));

    private ScatteringSolver SweepOf(double[] design, StudyParameter[] varied)
    {
        (Complex[] poles, Complex[] couplings) = Unpack([design]);
        var modes = new ModeSet(poles, couplings, Ports, nominal.Options with { LossyPoles = LossyPoles(poles) });
        modes = retunes ? Reciprocity.Tune(modes).Modes : modes;
        var model = ScatteringModel.Create(isPassive ? PassiveLoss.Apply(modes).Modes : modes);
        return model.RoundingWarnings is [var doubt, ..] ? throw doubt.AsFailure() : (f, s) => model.Sweep(f, s);
    }

    private IEnumerable<string> Describe(TuningResult? tuning, int given)
    {
        yield return retunes
            ? "Every design is re-tuned for reciprocity."
            : $"The nominal table is {(tuning is null ? "not tuned" : "tuned once")}, and designs are not re-tuned: "
                + "each S is unitary without loss, but need not be symmetric.";
        if (nominal.Count > given)
            yield return Invariant($"Its last {nominal.Count - given} mode(s) were added to complete it.");
        if (isPassive)
            yield return "The loss of each design is made passive.";
    }

    /// <summary>A lossy pole moves with its lossless one, so absorption stays as it was.</summary>
    private Complex[] LossyPoles(Complex[] poles) => nominal.LossyPoles.IsEmpty
        ? []
        : [.. poles.Select((pole, i) =>
            nominal.LossyPoles[i % nominal.Count] + (pole - nominal.Poles[i % nominal.Count]))];

    private (Complex[] Poles, Complex[] Couplings) Unpack(double[][] designs)
    {
        Complex[] poles = new Complex[designs.Length * nominal.Count], couplings = new Complex[poles.Length * Ports];
        for (int i = 0; i < poles.Length; i++)
        {
            ReadOnlySpan<double> mode = designs[i / nominal.Count].AsSpan(i % nominal.Count * (2 + 2 * Ports));
            poles[i] = new(mode[0], -mode[1]);
            for (int p = 0; p < Ports; p++)
                couplings[i * Ports + p] = Complex.FromPolarCoordinates(mode[2 + 2 * p], mode[3 + 2 * p]);
        }

        return (poles, couplings);
    }
}
