namespace QnmFast.Fitting;

/// <summary>Keeps a sample at zero frequency, on which a circuit's operating point rests.</summary>
/// <remarks>
/// The residues are held to that sample by its weight, but making them passive scales all of S down a little. A slow
/// pole on the axis gives the difference back at zero frequency, and has died out long before the next sample.
/// </remarks>
internal static class StaticPoint
{
    /// <summary>A sample that is missed by no more is kept. That leaves room to hold the gain just under 1.</summary>
    private const double Kept = 1e-8;

    /// <summary>How far under 1 a lossless sample is put, so that rounding cannot lift it over.</summary>
    private const double Safety = 3e-9;

    /// <summary>What the sample weighs over any other. Its residual is then 1e-8 of the noise.</summary>
    private const double Weight = 1e4;

    /// <summary>A sample that raises the sum of squares by a larger factor does not go with the others.</summary>
    private const double Consistent = 1.2;

    /// <summary>Data around a carrier may start at zero too, with an imaginary part of over this share.</summary>
    private const double NearlyReal = 0.02;

    /// <summary>A gain up to this is the rounding of a file.</summary>
    private const double RoundedGain = 1 + 1e-5;

    /// <summary>The slow pole's decay, as a share of the next frequency. The slower, the less gain it adds.</summary>
    private static readonly double[] Shares = [1e-2, 1e-3, 1e-4, 1e-5];

    /// <summary>The same poles with residues that meet the sample, unless that would spoil the fit.</summary>
    public static PoleFit Hold(PoleFit fit, Measurements data, bool isPassive, double accuracy)
    {
        if (!CanBeKept(data, isPassive))
            return fit;
        static TraceGroup Weighted(TraceGroup group) =>
            group with { Weights = [Weight * group.Weights[0], .. group.Weights[1..]] };
        Traces traces = fit.Traces with
        {
            HoldsStatic = true,
            Values = Array.ConvertAll(fit.Traces.Values, trace => (Complex[])[trace[0].Real, .. trace[1..]]),
            Groups = Array.ConvertAll(fit.Traces.Groups, Weighted),
        };
        var held = new PoleFit(traces, fit.Basis, fit.Delays, fit.Ridge);
        return held.Squares <= Consistent * fit.Squares || held.Rms <= accuracy ? held : fit;
    }

    /// <summary>The table with the slow pole; null if none is needed, or if it would have gain.</summary>
    public static ModeSet? Restore(FittedResidues residues, Measurements data, bool isPassive)
    {
        Complex[] target = RealPart(residues.FirstSample());
        if (!CanBeKept(data, isPassive) || Sample.Distance(residues.At(0), target) <= Kept)
            return null;
        double gain = GainCurve.Of(target);
        if (isPassive && gain > 1 - Safety)
            ComplexVector.Scale(target, (1 - Safety) / gain);
        Complex[] height = [.. target.Zip(residues.At(0), Complex.Subtract)];

        bool HasNoGain(ModeSet table) =>
            !PassiveResidues.CanProve(residues.Fit) || Passivity.PeaksOver(1, ScatteringModel.Create(table)).Count == 0;
        return Shares.Select(share => residues.ToModes((new Complex(0, -share * data.Frequencies[1]), height)))
            .FirstOrDefault(table => !isPassive || HasNoGain(table));
    }

    /// <summary>By how much a model misses the sample; null if it keeps it, or there is none.</summary>
    public static double? Miss(ScatteringModel model, FittedResidues residues, Measurements data)
    {
        if (SampleOf(data) is null)
            return null;
        var s = new Complex[model.Ports * model.Ports];
        model.Sweep([0], s);
        double miss = Sample.Distance(s, RealPart(residues.FirstSample()));
        return miss <= Kept ? null : miss;
    }

    private static bool CanBeKept(Measurements data, bool isPassive) =>
        SampleOf(data) is { } sample && (!isPassive || GainCurve.Of(sample) <= RoundedGain);

    /// <summary>The sample, with zeros for what was not measured; null if there is none.</summary>
    private static Complex[]? SampleOf(Measurements data)
    {
        Complex[] first = data.S[..(data.Ports * data.Ports)];
        Complex[] known = Array.ConvertAll(first, entry => Complex.IsNaN(entry) ? 0 : entry);
        bool isReal = Array.TrueForAll(known, entry => Math.Abs(entry.Imaginary) <= NearlyReal * data.Largest);
        return data.Frequencies[0] == 0 && isReal ? RealPart(known) : null;
    }

    private static Complex[] RealPart(Complex[] matrix) => Array.ConvertAll(matrix, entry => (Complex)entry.Real);
}
