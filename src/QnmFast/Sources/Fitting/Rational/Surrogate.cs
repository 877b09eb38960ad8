namespace QnmFast.Fitting;

/// <summary>A pole of a fit.</summary>
/// <param name="X">Its place on the fit's axis.</param>
/// <param name="Frequency">Its complex frequency; null if it lies on another branch.</param>
internal readonly record struct FittedPole(Complex X, Complex? Frequency);

/// <summary>
/// A rational fit to the samples of one band, with no physical constraint, which stands in for the solver.
/// </summary>
internal sealed class Surrogate
{
    /// <summary>A poor fit excuses a pole as spurious only up to this effect on S.</summary>
    private const double MostExcused = 1e-3;

    /// <summary>Only in a line narrower than this share of its frequency can rounding show.</summary>
    private const double SharpLine = 1e-6;

    /// <summary>
    /// The most nodes of one fit. Past it, two fits of half the band are quicker and better conditioned.
    /// </summary>
    private const int MostNodes = 48;

    /// <summary>A residual that this many more degrees hardly lower is the noise of the samples.</summary>
    private const int PlateauLength = 3;

    private readonly Aaa aaa;
    private readonly AaaStage stage;
    private readonly Barycentric coarser;

    private Surrogate(BandAxis axis, Sample[] samples, Aaa aaa, AaaStage stage, Barycentric coarser, double tolerance)
    {
        Axis = axis;
        Samples = samples;
        this.aaa = aaa;
        this.stage = stage;
        this.coarser = coarser;
        double[] x = [.. samples.Select(sample => axis.X(sample.Frequency))];

        // Spare degrees become poles that a zero all but cancels. No sample can tell such a pole from nothing, or from
        // its own rounding.
        bool IsSeen(Complex pole)
        {
            int nearest = Enumerable.Range(0, x.Length).MinBy(i => (x[i] - pole).SquaredMagnitude());
            double effect = stage.Function.Residue(pole).Max(Complex.Abs) / (x[nearest] - pole).Magnitude;
            double rounding =
                axis.Jitter(samples[nearest].Frequency) * ComplexVector.Norm(stage.Function.SlopeAt(x[nearest]));
            double misfit = Math.Max(tolerance, Math.Min(stage.Residual, MostExcused));
            return effect > 3 * misfit + Math.Min(30 * rounding, 0.1);
        }

        Poles = [.. stage.Function.Poles().Where(IsSeen).Select(pole => new FittedPole(pole, axis.Frequency(pole)))];
    }

    public BandAxis Axis { get; }

    /// <summary>What was fitted, by rising frequency.</summary>
    public Sample[] Samples { get; }

    public FittedPole[] Poles { get; }

    /// <summary>The largest miss at the samples.</summary>
    public double Residual => stage.Residual;

    public int NodeCount => stage.Support.Length;

    /// <summary>
    /// How many more equations than unknowns the fit has. Meeting them is a first sign that it is right.
    /// </summary>
    public int Surplus => aaa.Surplus(NodeCount);

    /// <summary>Whether the fit has as many nodes as one should.</summary>
    public bool IsFull => NodeCount >= MostNodes;

    /// <summary>The poles as complex frequencies, without those of other branches.</summary>
    public IEnumerable<Complex> PoleFrequencies => Poles.Select(pole => pole.Frequency).OfType<Complex>();

    /// <summary>The lines under the band, narrowest first.</summary>
    public IEnumerable<SpectralLine> Lines =>
        from pole in PoleFrequencies
        where pole.Real > Axis.Band.From && pole.Real < Axis.Band.To
        orderby Math.Abs(pole.Imaginary)
        select new SpectralLine(pole.Real, Math.Abs(pole.Imaginary));

    /// <summary>
    /// Raises the degree until the residual meets the tolerance, or stalls under <paramref name="highestPlateau"/>.
    /// </summary>
    /// <param name="axis">The band.</param>
    /// <param name="samples">At least two, by rising frequency.</param>
    /// <param name="tolerance">The residual to reach.</param>
    /// <param name="highestPlateau">The largest residual that may be taken for noise.</param>
    /// <param name="earlier">A fit to some of these samples, whose nodes save most of the stages.</param>
    public static Surrogate Fit(
        BandAxis axis,
        Sample[] samples,
        double tolerance,
        double highestPlateau,
        Surrogate? earlier = null)
    {
        double[] frequencies = [.. samples.Select(sample => sample.Frequency)];
        var aaa = new Aaa(
            [.. frequencies.Select(axis.X)],
            [.. frequencies.Select(axis.Jitter)],
            [.. samples.Select(sample => sample.S)],
            tolerance);
        int[] start = earlier?.NodesToKeep(samples, highestPlateau) ?? [];
        var stages = new List<AaaStage>();
        int chosen = -1;
        foreach (AaaStage next in aaa.Stages(start))
        {
            stages.Add(next);
            int before = stages.Count - 1 - PlateauLength;
            double level = before < 0 ? double.PositiveInfinity : stages[before].Residual;
            if (next.Residual <= tolerance)
                chosen = stages.Count - 1;
            else if (level <= highestPlateau && stages.Skip(before).All(later => later.Residual > level / 4))
                chosen = before;
            if (chosen >= 0 || next.Support.Length >= MostNodes + 16)
                break;
        }

        chosen = chosen >= 0 ? chosen : stages.Count - 1;
        return new Surrogate(axis, samples, aaa, stages[chosen], stages[Math.Max(chosen - 1, 0)].Function, tolerance);
    }

    public Complex[] At(double frequency) => stage.Function.At(Axis.X(frequency));

    /// <summary>The residue at a pole, row by row, up to a factor.</summary>
    public Complex[] ResidueAt(FittedPole pole) => stage.Function.Residue(pole.X);

    /// <summary>dS/df.</summary>
    public Complex[] SlopeAt(double frequency)
    {
        Complex[] slope = stage.Function.SlopeAt(Axis.X(frequency));
        ComplexVector.Scale(slope, Axis.Slope(frequency));
        return slope;
    }

    /// <summary>
    /// What rounding does to S at the middle of the sharpest line of any strength that has been sampled.
    /// </summary>
    public double Rounding()
    {
        double At(SpectralLine line)
        {
            double slope = ComplexVector.Norm(stage.Function.SlopeAt(Axis.X(line.Center)));
            double contrast = slope * Axis.Slope(line.Center) * line.HalfWidth;
            return contrast > 0.01 ? Math.Min(slope * Axis.Jitter(line.Center), 0.3) : 0;
        }

        return Lines.Where(line => line.HalfWidth < SharpLine * Math.Abs(line.Center) && line.HoldsAny(Samples))
            .Select(At)
            .Append(0)
            .Max();
    }

    /// <summary>The fit of next lower degree. Where the two differ, the samples say least.</summary>
    public Complex[] CoarserAt(double frequency) => coarser.At(Axis.X(frequency));

    /// <summary>The poles of a fit with one more node. Resonances stay put in it, and the rest move.</summary>
    public Complex[] PolesOfFinerFit()
    {
        AaaStage finer = aaa.Stages(stage.Support).Take(2).Last();

        // Past a cutoff, this band's S is continued onto a branch that is not the device's.
        bool IsPastCutoff(Complex pole) =>
            Axis.Cutoffs.Any(cutoff => (pole.Real - cutoff) * (Axis.Band.Center - cutoff) < 0);
        return [.. finer.Function.Poles().Select(Axis.Frequency).OfType<Complex>().Where(pole => !IsPastCutoff(pole))];
    }

    /// <summary>
    /// This fit's nodes, as places among more samples, without the last few, which may have fitted only noise.
    /// </summary>
    private int[] NodesToKeep(Sample[] samples, double highestPlateau)
    {
        bool nearEnd = Misfit.Of(At, samples).Value <= 100 * highestPlateau;
        return
        [
            .. stage.Support.SkipLast(nearEnd ? PlateauLength : 0)
                .Select(node => Array.IndexOf(samples, Samples[node])),
        ];
    }
}
