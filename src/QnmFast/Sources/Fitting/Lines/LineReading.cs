namespace QnmFast.Fitting;

/// <summary>Reads a line's height and background off a fit, whatever form its baseline took.</summary>
internal static class LineReading
{
    /// <summary>A zero is found to this share of the line's size or decay, within so many steps.</summary>
    private const double Settled = 1e-6;
    private const int MostSteps = 20;

    /// <summary>A background of under a third of a line is leakage, and no level to measure the line by.</summary>
    public static bool IsPeak(Complex height, Complex background) => !(3 * background.Magnitude > height.Magnitude);

    /// <summary>The line with no errors, after a change in its heights.</summary>
    public static Resonance Of(LineSolution fit, int line, Complex noise = default)
    {
        LineData data = fit.Window.Data;
        Complex[] heights = new Complex[data.Ports * data.Ports], backgrounds = new Complex[heights.Length];
        Array.Fill(heights, Complex.NaN);
        Array.Fill(backgrounds, Complex.NaN);
        for (int e = 0; e < fit.Traces; e++)
        {
            int entry = data.Entries[e];
            Complex height = fit.Height(line, e) + noise;
            (heights[entry], backgrounds[entry]) =
                data.IsPower ? OfPower(fit, line, e, height) : OfWave(fit, line, e, height);
        }

        return new Resonance(fit.Poles[line], heights, backgrounds)
        {
            IsPowerOnly = data.IsPower,
            LazyShareByZero = fit.Model.IsCrowded(fit.Poles[line]) ? new(() => ShareByZero(fit, line)) : null,
        };
    }

    /// <summary>
    /// A trace g·(1 + c·t) vanishes at z = w − c·iγ whatever g is. So the contrast c, which is the height over the rest
    /// at z, owes nothing to cables, ripple or other notches. The height is given as c times g on the real axis.
    /// </summary>
    private static (Complex Height, Complex Background) OfWave(LineSolution fit, int line, int trace, Complex height)
    {
        Complex pole = fit.Poles[line], atCenter = Rest(fit, line, trace, pole.Real), rest = atCenter;
        if (IsPeak(height, atCenter) || (fit.Traces > 1 && fit.Model.IsCrowded(pole)))
            return (height, atCenter);
        for (int step = 0; step < MostSteps; step++)
        {
            Complex last = rest, zero = pole + new Complex(0, pole.Imaginary) * height / rest;
            rest = Rest(fit, line, trace, zero);
            if (!((rest - last).SquaredMagnitude() < Settled * Settled * rest.SquaredMagnitude()))
                continue;
            Complex level = atCenter - height / rest * (atCenter - Rest(fit, line, trace, pole));
            return (height / rest * level, level);
        }

        return (height, atCenter);
    }

    /// <summary>
    /// |1 − c·t|² is 1 + Re((|c|² − 2c)·t), which leaves two choices of c; this is the smaller. A peak is |h|²·Re t.
    /// </summary>
    private static (Complex Height, Complex Background) OfPower(LineSolution fit, int line, int trace, Complex height)
    {
        double level = Rest(fit, line, trace, fit.Poles[line].Real).Real;
        if (2 * height.Real > Math.Abs(level))
            return (Math.Sqrt(2 * height.Real + level), 0);
        Complex depth = 2 * height / level;
        double across = -depth.Imaginary / 2;
        var contrast = new Complex(1 - Math.Sqrt(Math.Max(0, 1 + depth.Real - across * across)), across);
        return (-contrast * Math.Sqrt(Math.Abs(level)), Math.Sqrt(Math.Abs(level)));
    }

    /// <summary>
    /// Without loss, det S vanishes at conj w. A loss moves the pole and that zero down together, so the decay to the
    /// ports is half their distance. That holds however the lines overlap. NaN unless all of S was measured.
    /// </summary>
    private static double ShareByZero(LineSolution fit, int line)
    {
        LineData data = fit.Window.Data;
        Complex pole = fit.Poles[line];
        bool IsOther(Complex w, int n) => n != line && fit.Window.Band.Contains(w.Real) && !fit.IsCorrection(n);
        Complex[] others = [.. fit.Poles.Where(IsOther)];
        Complex Deflated(Complex f)
        {
            Complex own = KnownLine.Shape(pole, f);
            Complex Entry(int e) =>
                (Rest(fit, line, e, f) + fit.Height(line, e) * own) * fit.Turn(e, f) * data.Cable(e, f);
            Matrix<Complex> s = Matrix.From(data.Ports, data.Ports, (p, q) => Entry(p * data.Ports + q));
            bool isRegular = s.TrySolve(new Matrix<Complex>(data.Ports, 1), out Complex logarithm);
            Complex determinant = isRegular ? Complex.Exp(logarithm) : 0;
            return others.Aggregate(determinant * (f - pole), (product, w) => product * (f - w) / (f - w.Conjugate()));
        }

        bool isWhole = !data.IsPower && data.Ports > 1 && data.Entries.Length == data.Ports * data.Ports;
        (Complex last, Complex zero) = (pole.Conjugate(), new(pole.Real, -0.9 * pole.Imaginary));
        Complex before = isWhole ? Deflated(last) : 0;
        for (int step = 0; isWhole && step < MostSteps; step++)
        {
            Complex value = Deflated(zero);
            (last, before, zero) = (zero, value, zero - value * (zero - last) / (value - before));
            if ((zero - last).Magnitude < -Settled * pole.Imaginary)
                return (1 - zero.Imaginary / pole.Imaginary) / 2;
        }

        return double.NaN;
    }

    /// <summary>All of a trace but one line, without its cable.</summary>
    private static Complex Rest(LineSolution fit, int line, int trace, Complex frequency)
    {
        Span<Complex> polynomials = stackalloc Complex[fit.Model.Degree + 1];
        fit.Window.PolynomialsAt(frequency, polynomials);
        Complex baseline = 0, others = 0;
        for (int k = 0; k < polynomials.Length; k++)
            baseline += fit.Coefficients[k, trace] * polynomials[k];
        foreach (KnownLine known in fit.Window.Known)
            others += known.Heights[trace] * KnownLine.Shape(known.Pole, frequency);
        if (others != 0)
            others *= fit.Turn(trace, frequency, power: -1);
        for (int n = 0; n < fit.Poles.Length; n++)
            others += n == line ? 0 : fit.Height(n, trace) * KnownLine.Shape(fit.Poles[n], frequency);
        return baseline + (fit.Window.Data.IsPower ? 2 * others.Real : others);
    }
}
