namespace QnmFast.Fitting;

/// <summary>The line of a resonator whose pole moves with the energy e = |t|² in it.</summary>
/// <remarks>
/// At the detuning y in decays, t = 1/D with D = 1 − i·y + α·(e − 1). The imaginary part of α is Kerr's effect, and its
/// real part a loss that grows or saturates. The pole and the height are those at the line's peak, where e = 1.
/// </remarks>
internal static class DistortedLine
{
    /// <summary>Within these, the loss stays positive and the peak stays the one place where e = 1.</summary>
    private const double LeastLoss = -0.45, MostLoss = 0.9;

    /// <summary>Twice the shift at which a line folds over.</summary>
    private const double MostShift = 3;

    /// <summary>Under this |α| no line is near folding over, so its points can be found side by side.</summary>
    private const double Mild = 0.15;

    private const double Settled = 1e-7;
    private const int MostSteps = 50;

    public static Complex Bounded(Complex alpha) =>
        new(Math.Clamp(alpha.Real, LeastLoss, MostLoss), Math.Clamp(alpha.Imaginary, -MostShift, MostShift));

    /// <summary>Each energy starts from the last, so a line that folds over jumps as in a rising sweep.</summary>
    [MethodImpl(Hot)]
    public static Complex[] Values(Complex pole, Complex alpha, double[] frequencies)
    {
        if (alpha.Magnitude < Mild)
            return TraceKernels.Line(pole, alpha, frequencies);
        var line = new Complex[frequencies.Length];
        double energy = KnownLine.Shape(pole, frequencies[0]).Real;
        for (int i = 0; i < line.Length; i++)
        {
            var linear = new Complex(1, (frequencies[i] - pole.Real) / pole.Imaginary);
            energy = Energy(linear, alpha, energy);
            Complex d = linear + alpha.Times(energy - 1);
            line[i] = d.Conjugate().Times(1 / d.SquaredMagnitude());
        }

        return line;
    }

    /// <summary>The derivatives in log γ, in ω/γ, and in the two parts of α.</summary>
    /// <remarks>A change δ of D at a fixed energy moves that by −2e²·Re(conj D·δ)/(1 + 2e²·Re(conj D·α)).</remarks>
    [MethodImpl(Hot)]
    public static Complex[][] Slopes(Complex pole, Complex alpha, double[] frequencies, Complex[] line)
    {
        // Where a line folds over its slope is infinite, and one point would rule the fit.
        const double Steepest = 0.1;
        Complex[][] slopes = [.. Enumerable.Range(0, 4).Select(_ => TraceKernels.Blank(line.Length))];
        for (int i = 0; i < line.Length; i++)
        {
            (Complex t, double y) = (line[i], (pole.Real - frequencies[i]) / pole.Imaginary);
            double e = t.SquaredMagnitude(), feedback = -2 * e / Math.Max(1 + 2 * e * (t * alpha).Real, Steepest);
            Complex square = -t * t;
            Complex Slope(Complex change) => square * (change + alpha.Times(feedback * (t * change).Real));
            slopes[0][i] = Slope(new(0, y));
            slopes[1][i] = Slope(Complex.ImaginaryOne);
            slopes[2][i] = Slope(e - 1);
            slopes[3][i] = Slope(new(0, e - 1));
        }

        return slopes;
    }

    /// <summary>Turns a linear line t into −t², and writes its derivative in α, unless there is no room.</summary>
    [MethodImpl(Hot)]
    public static void ToSlopesAtZero(Span<Complex> line, Span<Complex> inAlpha)
    {
        for (int i = 0; i < line.Length; i++)
        {
            // Its energy |t|² is its real part.
            Complex t = line[i], square = -t * t;
            line[i] = square;
            if (i < inAlpha.Length)
                inAlpha[i] = square.Times(t.Real - 1);
        }
    }

    /// <summary>A root of e·|D|² = 1, by Newton's method within a bracket.</summary>
    [MethodImpl(Inline)]
    private static double Energy(Complex linear, Complex alpha, double energy)
    {
        (double low, double high) = (0, 1);
        for (int step = 0; step < MostSteps; step++)
        {
            Complex d = linear + alpha.Times(energy - 1);
            double excess = energy * d.SquaredMagnitude() - 1;
            (low, high) = excess < 0 ? (energy, high) : (low, energy);
            double slope = d.SquaredMagnitude() + 2 * energy * (d.Real * alpha.Real + d.Imaginary * alpha.Imaginary);
            double next = energy - excess / slope;
            energy = next >= low && next <= high ? next : (low + high) / 2;
            if (excess * excess < Settled)
                break;
        }

        return energy;
    }
}
