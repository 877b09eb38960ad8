namespace QnmFast.Structures;

/// <summary>
/// What the specular currents, over i, do while the ports are ended in <see cref="Incidence.Termination"/>. Rows and
/// columns are x and y in front, then x and y behind.
/// </summary>
internal sealed class PortResponse
{
    /// <summary>From the currents to the specular fields.</summary>
    public Matrix<Complex> Impedance { get; } = new(4, 4);

    /// <summary>The Hermitian G for which currents J send the power J†·G·J into diffracted orders.</summary>
    public Matrix<Complex> Diffraction { get; } = new(4, 4);

    /// <summary>For each sector, its sheets' unknowns from a current of −1 into each of its ports.</summary>
    public List<Matrix<Complex>> InSheets { get; } = [];
}
