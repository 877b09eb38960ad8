namespace QnmFast.Structures;

/// <summary>
/// A structure's S at real frequencies, at one discretization. It has the ports of both sides, whether or not they are
/// open.
/// </summary>
internal interface IScatterer
{
    /// <summary>The number of ports on each side.</summary>
    int Polarizations { get; }

    /// <summary>
    /// Writes S row by row, the front's ports first. Those of a side that carries no wave have zeros.
    /// </summary>
    void Scatter(double frequency, Span<Complex> s);
}

/// <summary>
/// A stack or a lamellar grating of any materials. A dispersive one is set up anew at each frequency.
/// </summary>
internal sealed class LayerSolver(Structure structure, int harmonics) : IScatterer
{
    private readonly WaveSolver? constant = structure.IsDispersive ? null : WaveSolver.For(structure, harmonics);

    public int Polarizations => 1;

    public void Scatter(double frequency, Span<Complex> s) => FixedAt(frequency).Scatter(frequency, s);

    /// <summary>The solver with the materials as they are at one frequency.</summary>
    public WaveSolver FixedAt(double frequency) => constant ?? WaveSolver.For(structure.At(frequency), harmonics);
}
