namespace QnmFast.Studies;

/// <summary>A family under study, with no structure behind it.</summary>
internal sealed class FamilySubject : StudySubject
{
    private readonly FamilyMeasures measuring;

    public FamilySubject(Family family, double[] grid, double[] nominal)
        : base(grid)
    {
        foreach ((ParameterRange range, double value) in family.Parameters.Zip(nominal))
            Declare(range.Name, value);
        measuring = new FamilyMeasures(family, this);
        Warnings = family.Warnings;
    }

    public override int Ports => measuring.Family.Ports;

    public override string Method => measuring.Method;

    public override int BlockLength => FamilyMeasures.BlockLength;

    internal override void MeasureAll(DesignBlock block, Measure[] measures, double[][] results, string?[] failures) =>
        measuring.MeasureAll(block, measures, results, failures);

    private protected override DesignSolver SolverOf(double[] design, StudyParameter[] varied) =>
        new((frequencies, s) => measuring.Family.Sweep(design, frequencies, s));
}

/// <summary>Measures a subject's designs on a family, and hands those outside it back to the subject.</summary>
internal sealed class FamilyMeasures(Family family, StudySubject subject)
{
    public const int BlockLength = 1024;

    private readonly FamilyBatch batch = new(family, subject.Grid);
    private readonly int[] slots = [.. family.Parameters.Select(range => subject.Find(range.Name)[0].Slot)];

    public Family Family => family;

    public string Method =>
        Invariant($"Designs are measured on a family from {family.Solves} direct solves, ")
        + Invariant($"whose error in S is {family.Error:g2}.");

    public void MeasureAll(DesignBlock block, Measure[] measures, double[][] results, string?[] failures)
    {
        double[][] designs = Array.ConvertAll(block.Designs, design => Array.ConvertAll(slots, slot => design[slot]));
        ILookup<bool, int> isHeld = Enumerable.Range(0, designs.Length).ToLookup(i => family.Holds(designs[i]));
        int[] inside = [.. isHeld[true]];
        double[] packed = [.. inside.SelectMany(i => designs[i])], values = new double[inside.Length];
        foreach ((int m, Measure measure) in measures.Index())
        {
            if (measure.Probe is null)
                batch.Evaluate(measure.Objective, packed, values);
            foreach ((int n, int i) in inside.Index())
                results[m][i] = measure.Probe is { } probe ? Read(probe, designs[i], ref failures[i]) : values[n];
        }

        foreach (int i in isHeld[false])
            subject.MeasureOne(block, i, measures, results, failures);
    }

    private double Read(Probe probe, double[] design, ref string? failure)
    {
        FrequencyBand band = subject.Band;
        IEnumerable<Complex> Poles() =>
            family.Resonances(design).Select(line => line.Pole).Where(w => band.Contains(w.Real));
        try
        {
            return probe.Of(new((f, s) => family.Sweep(design, f, s)), family.Ports, band, Poles);
        }
        catch (Exception error) when (error is ArgumentException or NumericalException)
        {
            failure = error.ForUser().In(subject.Axis);
            return double.NaN;
        }
    }
}
