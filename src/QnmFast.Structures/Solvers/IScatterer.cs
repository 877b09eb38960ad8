namespace QnmFast.Structures;

/// <summary>
/// A structure's S at real frequencies, at one discretization, with the ports of both sides, open or not.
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
}
