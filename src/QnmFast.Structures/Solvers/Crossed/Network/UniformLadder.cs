namespace QnmFast.Structures;

/// <summary>The elimination of <see cref="CoupledLadder{T}"/> for one TM or TE wave, on numbers.</summary>
/// <param name="drivenFaces">The node of each driven face, in order, and whether it gives the field there.</param>
/// <param name="films">The admittance across each node.</param>
internal sealed class UniformLadder((int Node, bool IsAperture)[] drivenFaces, Complex[] films)
{
    private readonly Complex[] drive = new Complex[drivenFaces.Length];

    /// <summary>Writes the reaction between each pair of driven faces, which is symmetric.</summary>
    public void Solve(Complex front, ReadOnlySpan<Admittance<Complex>> pieces, Complex back, Complex[,] reactions)
    {
        Array.Clear(reactions);
        Array.Clear(drive);
        Complex total = front;
        for (int node = 0, end = 0; node <= pieces.Length; node++)
        {
            (Complex own, Complex far) = node < pieces.Length ? pieces[node] : new Admittance<Complex>(back, 0);
            total += own + films[node];
            int aperture = -1;
            for (; end < drivenFaces.Length && drivenFaces[end].Node == node; end++)
            {
                if (drivenFaces[end].IsAperture)
                    aperture = end;
                else
                    drive[end] = 1;
            }

            if (aperture >= 0)
            {
                for (int i = 0; i < end; i++)
                    reactions[aperture, i] = reactions[i, aperture] = drive[i];
                reactions[aperture, aperture] = -total;
                Array.Clear(drive);
                drive[aperture] = -far;
                total = own;
                continue;
            }

            Complex impedance = 1 / total;
            for (int i = 0; i < end; i++)
            {
                for (int j = 0; j < end; j++)
                    reactions[i, j] += drive[i] * impedance * drive[j];
            }

            for (int i = 0; i < end; i++)
                drive[i] *= -far * impedance;
            total = own - far * impedance * far;
        }
    }
}
