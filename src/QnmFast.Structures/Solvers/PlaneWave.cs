namespace QnmFast.Structures;

/// <summary>An incident wave, by the amplitudes of its two parts. Their squares are powers.</summary>
/// <param name="IsBehind">Whether it comes from the far side.</param>
/// <param name="TM">The part whose tangential E lies along the plane of incidence.</param>
/// <param name="TE">The part whose E lies a quarter turn from that, from x toward y.</param>
internal readonly record struct PlaneWave(bool IsBehind, Complex TM, Complex TE)
{
    /// <summary>
    /// The wave that a port sends in. The one that it takes out is the conjugate, which keeps S symmetric. So each hand
    /// is reckoned along the wave's own direction: a right-handed E turns as a screw that advances with it.
    /// </summary>
    public static PlaneWave Into(int port, Polarization polarization)
    {
        (int side, int which) = Math.DivRem(port, Structure.PortsOf(polarization));
        bool isBehind = side == 1;
        double half = Math.Sqrt(0.5);
        return polarization switch
        {
            Polarization.Circular => new(isBehind, half, new Complex(0, which == side ? half : -half)),
            Polarization.TE => new(isBehind, 0, 1),
            _ => new(isBehind, 1 - which, which),
        };
    }

    /// <summary>The waves of every port, the front's first.</summary>
    public static PlaneWave[] OfPorts(Polarization polarization) =>
        [.. Enumerable.Range(0, 2 * Structure.PortsOf(polarization)).Select(port => Into(port, polarization))];

    /// <summary>S between ports, from that between TM and TE in front, then TM and TE behind.</summary>
    public static void Project(Matrix<Complex> linear, PlaneWave[] ports, Span<Complex> s)
    {
        for (int p = 0; p < ports.Length; p++)
        {
            for (int q = 0; q < ports.Length; q++)
            {
                (int row, int column) = (ports[p].First, ports[q].First);
                Complex tm = linear[row, column] * ports[q].TM + linear[row, column + 1] * ports[q].TE;
                Complex te = linear[row + 1, column] * ports[q].TM + linear[row + 1, column + 1] * ports[q].TE;
                s[p * ports.Length + q] = ports[p].TM * tm + ports[p].TE * te;
            }
        }
    }

    /// <summary>The place of its TM part among those four.</summary>
    public int First => IsBehind ? 2 : 0;

    /// <summary>Its amplitudes in those four, as a column.</summary>
    public Matrix<Complex> Column() => new(4, 1) { [First, 0] = TM, [First + 1, 0] = TE };
}
