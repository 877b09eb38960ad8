namespace QnmFast.Structures;

/// <summary>
/// A stack or a lamellar grating of any materials. A dispersive one is set up anew at each frequency.
/// </summary>
internal sealed class LayerSolver(Structure structure, int harmonics) : IScatterer
{
    private readonly WaveSolver? constant = structure.IsDispersive ? null : WaveSolver.For(structure, harmonics);

    public int Polarizations => 1;

    public void Scatter(double frequency, Span<Complex> s, Span<double> stray = default) =>
        FixedAt(frequency).Scatter(frequency, s, stray);

    /// <summary>The solver with the materials as they are at one frequency.</summary>
    public WaveSolver FixedAt(double frequency) => constant ?? WaveSolver.For(structure.At(frequency), harmonics);
}
