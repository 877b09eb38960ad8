using QnmFast.LinearAlgebra;

namespace QnmFast.IO;

/// <summary>
/// How a port's voltage and current follow from the two quantities x and y that a network's matrix relates, y = M·x:
/// V = VoltageIn·x + VoltageOut·y and I = CurrentIn·x + CurrentOut·y.
/// That one form holds Z, Y, G, H and every kind of S.
/// </summary>
internal readonly record struct PortWaves(Complex VoltageIn, Complex VoltageOut, Complex CurrentIn, Complex CurrentOut)
{
    /// <summary>A row of an impedance matrix: current in, voltage out.</summary>
    public static PortWaves Impedance => new(0, 1, 1, 0);

    /// <summary>A row of an admittance matrix: voltage in, current out.</summary>
    public static PortWaves Admittance => new(1, 0, 0, 1);

    /// <summary>Waves (V ± Z·I)/2√Z, as a field solver has them. On a real Z, all three definitions agree.</summary>
    public static PortWaves Traveling(Complex z) => OfWaves(1 / Complex.Sqrt(z), z, z);

    /// <summary>Kurokawa's power waves, (V + Z·I)/2√Re Z and (V − conj Z·I)/2√Re Z.</summary>
    public static PortWaves Power(Complex z) => OfWaves(1 / Math.Sqrt(z.Real), z, Complex.Conjugate(z));

    /// <summary>Marks and Williams's pseudo-waves, (V ± Z·I)·√Re Z/2|Z|.</summary>
    public static PortWaves Pseudo(Complex z) => OfWaves(Math.Sqrt(z.Real) / z.Magnitude, z, z);

    /// <summary>Overwrites a network's matrix with its S on real references; false if it has none.</summary>
    /// <remarks>With x = 1 the waves (V ± R·I)/2√R are the rows of two matrices A and B, and S·A = B.</remarks>
    public static bool ToScattering(
        Span<Complex> matrix,
        ReadOnlySpan<PortWaves> ports,
        IReadOnlyList<double> references)
    {
        // Rows stored as columns make this Aᵗ·Sᵗ = Bᵗ, whose solution lies as S does.
        int order = ports.Length;
        Matrix<Complex> incoming = new(order, order), outgoing = new(order, order);
        for (int p = 0; p < order; p++)
        {
            double root = Math.Sqrt(references[p]);
            for (int q = 0; q < order; q++)
            {
                Complex x = p == q ? 1 : 0, y = matrix[p * order + q];
                Complex voltage = (ports[p].VoltageIn * x + ports[p].VoltageOut * y) / root;
                Complex current = (ports[p].CurrentIn * x + ports[p].CurrentOut * y) * root;
                incoming[q, p] = voltage + current;
                outgoing[q, p] = voltage - current;
            }
        }

        if (!incoming.TrySolve(outgoing) || !Array.TrueForAll(outgoing.Data, Complex.IsFinite))
            return false;
        outgoing.Data.CopyTo(matrix);
        return true;
    }

    /// <summary>Inverts 2x = scale·(V + forward·I) and 2y = scale·(V − backward·I).</summary>
    private static PortWaves OfWaves(Complex scale, Complex forward, Complex backward)
    {
        Complex current = 2 / (scale * (forward + backward));
        return new(backward * current, forward * current, current, -current);
    }
}
