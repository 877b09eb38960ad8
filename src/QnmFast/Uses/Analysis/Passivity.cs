namespace QnmFast;

/// <summary>
/// A model's gain at all frequencies, found by eigenvalues, so that no peak can hide between the points of a grid.
/// </summary>
/// <remarks>
/// The frequencies at which a singular value of S equals a given level are eigenvalues of a Hamiltonian matrix (Boyd,
/// Balakrishnan and Kabamba, 1989). Between two neighbours the gain stays on one side of the level, so one sample
/// settles each gap. Every eigenvalue's frequency is taken for such a crossing, real or not, which spares a tolerance
/// on its being real.
/// </remarks>
public static class Passivity
{
    /// <summary>The most poles, with mirrors, of a model that can be tested. The time grows as their cube.</summary>
    public const int MaxPoles = 2048;

    /// <summary>The share by which the true peak may lie over the one found.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>
    /// The largest singular value of S over every frequency, to 1e-9. A passive model's is at most 1.
    /// </summary>
    /// <exception cref="ArgumentException">The model has more than <see cref="MaxPoles"/> poles.</exception>
    /// <exception cref="NumericalException">The model's residues have fewer than six digits.</exception>
    public static Peak LargestGain(ScatteringModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.Poles.Length > MaxPoles)
            throw new ArgumentException(
                Invariant($"The test of passivity takes at most {MaxPoles} poles."), nameof(model));
        GainCurve curve = CurveOf(model);
        Peak peak = Peak.Worst(
            curve.Peaks(GainCurve.Grid(model.Poles.ToArray(), model.Expansion.Folded, share: 0.5), level: 0));

        // Each round squares the error (Bruinsma and Steinbuch, 1990).
        for (int round = 0; round < 20 && peak.Value > 0; round++)
        {
            List<Peak> higher = PeaksOver(peak.Value * (1 + Tolerance), model);
            if (higher.Count == 0)
                break;
            peak = Peak.Worst(higher);
        }

        return peak;
    }

    /// <summary>
    /// A peak in each stretch where the gain passes a level. The gain at infinite frequency must be under that.
    /// </summary>
    internal static List<Peak> PeaksOver(double level, ScatteringModel model)
    {
        double[] crossings = [.. Crossings(model, level).Append(0).Order().Distinct()];
        double[] grid = [.. crossings.Zip(crossings.Skip(1), (from, to) => (from + to) / 2)];
        GainCurve curve = CurveOf(model);
        var peaks = new List<Peak>();
        for (int gap = 0; gap < grid.Length; gap++)
        {
            if (!(curve.At(grid[gap]).Value <= level))
                peaks.Add(Peak.Worst(curve.Peaks([crossings[gap], grid[gap], crossings[gap + 1]], level)));
        }

        return peaks;
    }

    private static GainCurve CurveOf(ScatteringModel model) => new(frequency =>
    {
        var s = new Complex[model.Ports * model.Ports];
        model.Sweep([frequency], s);
        return s;
    });

    private static IEnumerable<double> Crossings(ScatteringModel model, double level)
    {
        if (model.Poles.Length == 0)
            return [];
        TimeDomain.CheckResidues(model);
        var system = new ModalSystem(model, level);
        IEnumerable<Complex> rates = !system.IsSymmetric ? system.Eigenvalues(system.Hamiltonian())
            : system.Eigenvalues(system.HalfSizeMatrix()).Select(Complex.Sqrt);
        return rates.Select(rate => (model.Expansion.Folded ? Math.Abs(rate.Imaginary) : -rate.Imaginary) / Math.Tau);
    }
}
