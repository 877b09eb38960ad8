namespace QnmFast.Fitting;

/// <summary>A window's poles as resonances, each with the variations that its errors come from.</summary>
/// <remarks>
/// Noise moves the poles along the columns of a Cholesky factor of their covariance, and the heights by a spread of
/// their own. A residual that is smooth counts as fewer values. A richer model that fits clearly better is one more
/// variation, so an error grows with what the model leaves out.
/// </remarks>
internal sealed class LineErrors
{
    /// <summary>Variations are taken at this share of their size and scaled back, which keeps them linear.</summary>
    private const double Probe = 0.01;

    /// <summary>A richer model counts fully if it gains so many times what noise would; else by a share.</summary>
    private const double Telling = 2, Unproven = 0.4;

    private readonly List<(LineSolution Fit, double Scale)> variations = [];
    private readonly double deviation;
    private readonly bool isDistorted;

    public LineErrors(GrownFit grown)
    {
        LineFit best = Fit = grown.Best;
        isDistorted = best.Model.IsDistorted;
        deviation = Math.Sqrt(best.Variance * best.Redundancy);
        bool Tells(LineSolution rival) =>
            best.Squares - rival.Squares > Telling * rival.Variance * (rival.Unknowns - best.Unknowns);
        foreach (bool distorts in (ReadOnlySpan<bool>)[false, true])
        {
            LineSolution[] kind = Array.FindAll(grown.Rivals, rival => rival.Model.IsDistorted == distorts);
            if (kind.Length > 0)
                variations.Add(Array.Find(kind, Tells) is { } telling ? (telling, 1) : (kind[0], Unproven));
        }

        Smoother = Array.FindLast(grown.Rivals, rival => rival.Model.Degree > best.Model.Degree);

        // Beside a sloping baseline, a cable changes nothing that is reported.
        int unknowns = Fit.Model.PerLine * Fit.Poles.Length;
        int count = unknowns + (Fit.Model.Degree > 0 || Fit.Window.Data.IsPower ? 0 : Fit.Traces);
        LineTangent tangent = grown.Tangent ?? new(Fit);
        Matrix<double> curvature = tangent.Curvature[..count, ..count].Copy();
        curvature.AddToDiagonal(deviation * deviation);
        if (count == 0 || LeastSquares.DampedFactor(curvature) is not { } factor)
            return;
        Matrix<double> upper = factor.Transpose();
        for (int k = 0; k < count; k++)
        {
            double[] change = new double[tangent.Own];
            change[k] = Probe * deviation;
            Triangular.Solve(upper, change.AsSpan(0, count));
            variations.Add((tangent.After(change), 1 / Probe));
        }
    }

    public LineFit Fit { get; }

    /// <summary>One with more baseline, in which a pole that only stands for that has moved.</summary>
    public LineSolution? Smoother { get; }

    public Resonance Of(int line)
    {
        Resonance nominal = LineReading.Of(Fit, line);
        double spread = deviation * Fit.Spread(Sensitivity(line, nominal));
        Resonance Noisy(Complex by) => LineReading.Of(Fit, line, by * spread * Probe);

        // No linear line follows the part α·conj t/4 of a distortion, whose rms within three decays is about |α|/8.
        Complex alpha = Fit.Model.Distortions.ElementAtOrDefault(line);
        double misfit = double.Hypot(LocalRms(nominal.Pole) / Fit.Tallest(line), alpha.Magnitude / 8);
        return nominal.With(
            [
                .. variations.Select(each => (LineReading.Of(each.Fit, line), each.Scale)),
                (AtNoPower(nominal, alpha), 0.5),
                (Reshaped(nominal, alpha, RippleOnPeak(line, nominal)), 1),
                (Noisy(1), 1 / Probe),
                (Noisy(Complex.ImaginaryOne), 1 / Probe),
            ],
            misfit,
            isDistorted,
            overlaps: Fit.Poles.Concat(Fit.Window.Known.Select(known => known.Pole)).Count(nominal.IsCloseTo) > 1);
    }

    /// <summary>The rms residual within three decays, or a few points.</summary>
    private double LocalRms(Complex pole)
    {
        Window window = Fit.Window;
        double reach = 3 * Math.Max(-pole.Imaginary, window.SpacingAt(pole.Real));
        int first = Math.Min(window.IndexAt(pole.Real - reach), window.Count - 1);
        int count = Math.Max(1, window.IndexAt(Math.BitIncrement(pole.Real + reach)) - first);
        return Math.Sqrt(Fit.Residuals.Average(r => TraceKernels.Squares(r.AsSpan(first, count))) / count);
    }

    /// <summary>The weights of δh − (h/g)·δg in the coefficients, for the trace with the tallest line.</summary>
    private Complex[] Sensitivity(int line, Resonance nominal)
    {
        int entry = Fit.Window.Data.Entries.MaxBy(each => nominal.Heights[each].Magnitude);
        int first = Fit.Model.Degree + 1;
        (Complex height, Complex background) = (nominal.Heights[entry], nominal.Background[entry]);
        var weights = new Complex[Fit.Coefficients.Rows];
        Fit.Window.PolynomialsAt(nominal.Pole, weights.AsSpan(0, first));
        ComplexVector.Scale(weights, LineReading.IsPeak(height, background) ? 0 : -height / background);
        weights[first + line] = 1;
        return weights;
    }

    /// <summary>A distorted line is given as it is at its peak. Half the way to this one is an error.</summary>
    private static Resonance AtNoPower(Resonance line, Complex alpha) => new(
        line.Pole + new Complex(0, line.Decay) * alpha,
        [.. line.Heights.Select(height => height / (1 - alpha.Real))],
        line.Background)
    {
        LazyShareByZero = line.LazyShareByZero,
    };

    /// <summary>The form of a saturation is not known, and another would give the same depth another width.</summary>
    private static Resonance Reshaped(Resonance line, Complex alpha, double taller) => new(
        line.Pole + new Complex(0, line.Decay * alpha.Real / 2),
        [.. line.Heights.Select(height => height * (1 + taller))],
        line.Background)
    {
        LazyShareByZero = line.LazyShareByZero,
    };

    /// <summary>
    /// A peak has no background to be measured by, so a ripple a changes its height unseen. All that shows of that is a
    /// baseline which varies by about a·h·γ over half the window.
    /// </summary>
    private double RippleOnPeak(int line, Resonance nominal)
    {
        const double Most = 0.1;
        if (Fit.Traces > 1 || nominal.LikelySetup != ResonatorSetup.Transmission)
            return 0;
        LineSolution fit = Smoother ?? Fit;
        double varying = ComplexVector.Norm(fit.Coefficients.Column(0).Slice(1, fit.Model.Degree));
        double share = varying / Math.Sqrt(Fit.Window.Count) / Fit.Tallest(line);
        return Math.Min(Most, share * Fit.Window.Band.Width / (2 * nominal.Decay));
    }
}
