namespace QnmFast;

/// <summary>The largest singular value of a rational S along the whole frequency axis, and its peaks.</summary>
/// <param name="matrixAt">S at a frequency, row by row.</param>
internal sealed class GainCurve(Func<double, Complex[]> matrixAt)
{
    /// <summary>A peak that stands less than this over its neighbours is rounding.</summary>
    private const double Flat = 1e-13;

    /// <summary>A shift under this share of the bracket changes the height by its square.</summary>
    private const double AtSummit = 1e-4;

    /// <summary>The frequency that stands for infinity, over the largest pole.</summary>
    private const double Far = 1e9;

    public static double Of(Complex[] s) => Gain.Of(s, (int)Math.Sqrt(s.Length));

    /// <summary>
    /// Rising frequencies whose steps are a share of the way to the nearest pole, since S has no finer detail.
    /// </summary>
    public static double[] Grid(IReadOnlyCollection<Complex> poles, bool mirror, double share)
    {
        double size = poles.Select(pole => pole.Magnitude).DefaultIfEmpty(1).Max();
        Complex[] all = [.. poles.Distinct().DefaultIfEmpty(new Complex(0, -size))];
        List<double> grid = mirror ? [] : [-Far * size];
        for (double f = mirror ? 0 : -30 * size; f < 30 * size;)
        {
            grid.Add(f);
            double nearest = double.PositiveInfinity;
            foreach (Complex pole in all)
                nearest = Math.Min(nearest, (pole - f).SquaredMagnitude());
            f += Math.Max(share * Math.Sqrt(nearest), Roundoff.FewSteps * Math.Abs(f));
        }

        return [.. grid, Far * size];
    }

    public Peak At(double frequency) => new(Of(matrixAt(frequency)), frequency);

    /// <summary>
    /// The local maxima over a rising grid. Those that might pass <paramref name="level"/> are climbed.
    /// </summary>
    public List<Peak> Peaks(double[] grid, double level)
    {
        Peak[] samples = Array.ConvertAll(grid, At);
        var peaks = new List<Peak>();
        for (int i = 0; i < samples.Length; i++)
        {
            Peak left = samples[Math.Max(i - 1, 0)];
            Peak middle = samples[i];
            Peak right = samples[Math.Min(i + 1, samples.Length - 1)];
            if (middle.Value < left.Value || middle.Value < right.Value)
                continue;
            double drop = middle.Value - Math.Min(left.Value, right.Value);
            peaks.Add(middle.Value + drop > level && drop > Flat ? Climb(left, middle, right) : middle);
        }

        return peaks;
    }

    /// <summary>Successive parabolas, within a bracket whose middle is its highest.</summary>
    private Peak Climb(Peak left, Peak middle, Peak right)
    {
        for (int step = 0; step < 4; step++)
        {
            double toLeft = middle.Frequency - left.Frequency, toRight = right.Frequency - middle.Frequency;
            double overLeft = middle.Value - left.Value, overRight = middle.Value - right.Value;
            double shift = (toRight * toRight * overLeft - toLeft * toLeft * overRight)
                / (2 * (toRight * overLeft + toLeft * overRight));
            if (!(Math.Abs(shift) > AtSummit * (toLeft + toRight)))
                break;
            Peak trial = At(middle.Frequency + shift);
            Peak beaten = trial.Value > middle.Value ? middle : trial;
            middle = trial.Value > middle.Value ? trial : middle;
            if (beaten.Frequency < middle.Frequency)
                left = beaten;
            else
                right = beaten;
        }

        return middle;
    }
}
