namespace QnmFast.Structures;

/// <summary>
/// A structure's response at real frequencies, at one discretization, with the ports of both sides, open or not.
/// </summary>
internal interface IScatterer
{
    /// <summary>The number of ports on each side.</summary>
    int Polarizations { get; }

    /// <param name="frequency">The frequency.</param>
    /// <param name="s">
    /// Receives S row by row, the front's ports first. Those of a side that carries no wave have zeros.
    /// </param>
    /// <param name="stray">
    /// Receives, for each port, the share of its power that is carried off by waves that are no port: diffracted orders
    /// and the other polarization. It is NaN if the discretization is too coarse to tell. Empty if it is not wanted.
    /// </param>
    void Scatter(double frequency, Span<Complex> s, Span<double> stray = default);

    /// <summary>The same at several frequencies, one after the other.</summary>
    void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, Span<double> stray)
    {
        int ports = 2 * Polarizations;
        for (int i = 0; i < frequencies.Length; i++)
            Scatter(frequencies[i], s.Slice(i * ports * ports, ports * ports), stray.Slice(i * ports, ports));
    }

    /// <summary>A solve that is kept, so that it can be asked for more than S. The frequency is not negative.</summary>
    ISolution Solve(double frequency);
}

/// <summary>One frequency's response to any incident wave.</summary>
internal interface ISolution
{
    /// <summary>Where the power goes.</summary>
    PowerFlow Powers(PlaneWave incident);

    /// <summary>Adds E and H on a grid, times a factor, for an incident |E| of 1 with phase 0 at the origin.</summary>
    void AddFields(PlaneWave incident, FieldGrid grid, Complex factor, Span<Complex> fields);
}
