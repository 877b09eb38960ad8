namespace QnmFast.Structures;

/// <summary>The S-matrix recursion through a grating's layers, from the exit face back to the entrance.</summary>
/// <remarks>
/// The fields that leave only outgoing waves behind are (u, v)·c, for any amplitudes c. In the next layer they are a·c
/// forward and b·c backward. Taking the forward amplitudes at its near face as the new c gives the transmission a⁻¹·X
/// and the reflection X·b·a⁻¹·X, with X = exp(iqd). No growing exponential is ever formed.
/// </remarks>
internal sealed class GratingPassage
{
    private readonly Stack<Matrix<Complex>> transmissions = new();
    private readonly int harmonics;
    private Matrix<Complex> u, v;

    /// <summary>Starts on the exit face, where each harmonic is an outgoing wave.</summary>
    public GratingPassage(Complex[] exitAdmittances)
    {
        harmonics = exitAdmittances.Length;
        u = Matrix.Identity(harmonics);
        v = Diagonal(exitAdmittances);
    }

    /// <summary>The logarithm of the determinants that the changes of amplitudes have divided out.</summary>
    public Complex LogFactor { get; private set; }

    /// <summary>Goes back through one layer. False if its matching is singular.</summary>
    public bool Cross(LayerWaves layer)
    {
        Complex[] phases = [.. layer.Q.Select(q => Complex.Exp(Complex.ImaginaryOne * q * layer.Thickness))];

        // u = W·(a + b) and v = V·(a − b).
        Matrix<Complex> forward = u;
        Matrix<Complex> backward = v;
        Divide(layer.W, forward, layer.IsDiagonal);
        Divide(layer.V, backward, layer.IsDiagonal);
        for (int j = 0; j < harmonics; j++)
        {
            for (int i = 0; i < harmonics; i++)
            {
                Complex sum = forward[i, j];
                Complex difference = backward[i, j];
                forward[i, j] = (sum + difference).Times(0.5);
                backward[i, j] = (phases[i] * (sum - difference)).Times(0.5);
            }
        }

        Matrix<Complex> transmission = Diagonal(phases);
        if (!forward.TrySolve(transmission, out Complex logDeterminant))
            return false;
        Matrix<Complex> reflection = backward.Times(transmission);

        // The amplitudes' arrays are free again, and take the new fields.
        u = Field(layer.W, layer.IsDiagonal, reflection, sign: 1, forward);
        v = Field(layer.V, layer.IsDiagonal, reflection, sign: -1, backward);
        LogFactor += logDeterminant - Complex.ImaginaryOne * layer.Thickness * layer.Q.Aggregate(Complex.Add);
        transmissions.Push(transmission);
        return true;
    }

    /// <summary>Y·u + v on the entrance face, which takes c to 2Y times the incoming waves.</summary>
    public Matrix<Complex> Incoming(Complex[] entranceAdmittances) =>
        Matrix.From(harmonics, harmonics, (i, j) => entranceAdmittances[i] * u[i, j] + v[i, j]);

    /// <summary>The field of the amplitudes c on the two outer faces.</summary>
    public (Complex[] Entrance, Complex[] Exit) Fields(Matrix<Complex> c)
    {
        Matrix<Complex> exit = c;
        foreach (Matrix<Complex> transmission in transmissions)
            exit = transmission.Times(exit);
        return (u.Times(c).Data, exit.Data);
    }

    private static Matrix<Complex> Diagonal(Complex[] entries)
    {
        var matrix = new Matrix<Complex>(entries.Length, entries.Length);
        for (int i = 0; i < entries.Length; i++)
            matrix[i, i] = entries[i];
        return matrix;
    }

    /// <summary>fields ← shapes⁻¹·fields.</summary>
    private void Divide(Matrix<Complex> shapes, Matrix<Complex> fields, bool isDiagonal)
    {
        if (!isDiagonal)
        {
            if (!shapes.Copy().TrySolve(fields))
                throw new NumericalException("A layer's waves are not independent at this frequency.");
            return;
        }

        for (int j = 0; j < harmonics; j++)
        {
            for (int i = 0; i < harmonics; i++)
                fields[i, j] /= shapes[i, i];
        }
    }

    /// <summary>shapes·(I ± reflection), worked out in a spare matrix.</summary>
    private Matrix<Complex> Field(
        Matrix<Complex> shapes,
        bool isDiagonal,
        Matrix<Complex> reflection,
        double sign,
        Matrix<Complex> spare)
    {
        for (int j = 0; j < harmonics; j++)
        {
            for (int i = 0; i < harmonics; i++)
            {
                Complex amplitude = (i == j ? 1 : 0) + reflection[i, j].Times(sign);
                spare[i, j] = isDiagonal ? shapes[i, i] * amplitude : amplitude;
            }
        }

        return isDiagonal ? spare : shapes.Times(spare);
    }
}
