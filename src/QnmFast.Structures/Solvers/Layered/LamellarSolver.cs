namespace QnmFast.Structures;

/// <summary>A grating of segments in one polarization, with the plane of incidence across its ridges.</summary>
/// <remarks>
/// It goes to the solver for two directions, which needs no modes. But a layer's admittance grows as 1/(k·d), and its
/// digits go with that. So a grating with a layer or a period far under the wavelength is solved by its layers' modes.
/// </remarks>
internal sealed class LamellarSolver(Structure structure, int harmonics) : IScatterer
{
    /// <summary>At this thickness in wavelengths, an admittance has lost four digits.</summary>
    private const double ThinnestLayer = 1e-5;

    /// <summary>Under this period in wavelengths, the other solver extrapolates.</summary>
    private const double ShortestPeriod = 1e-3;

    private readonly Lazy<CrossedSolver> byAdmittances = new(() => CrossedSolver.For(structure, harmonics / 2));

    private readonly double lowest = Math.Max(
        ShortestPeriod / structure.Lattice.X,
        ThinnestLayer / structure.Layers.Select(layer => layer.Thickness).Where(d => d > 0).DefaultIfEmpty().Min());

    public int Polarizations => 1;

    private WaveSolver Constant => field ??= WaveSolver.For(structure, harmonics);

    public void Scatter(double frequency, Span<Complex> s, Span<double> stray = default)
    {
        if (Math.Abs(frequency) >= lowest)
            byAdmittances.Value.Scatter(frequency, s, stray);
        else
            FixedAt(frequency).Scatter(frequency, s, stray);
    }

    public ISolution Solve(double frequency) => byAdmittances.Value.Solve(frequency);

    /// <summary>The solver by modes, which takes complex frequencies, with the materials as they are at one.</summary>
    public WaveSolver FixedAt(double frequency) =>
        structure.IsDispersive ? WaveSolver.For(structure.At(frequency), harmonics) : Constant;
}
