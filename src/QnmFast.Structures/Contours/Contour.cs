namespace QnmFast.Structures;

/// <summary>A rectangle of the complex frequency plane.</summary>
internal readonly record struct Box(double Left, double Right, double Bottom, double Top)
{
    /// <summary>The share of its frequency by which a strip keeps off a branch point.</summary>
    private const double BranchGap = 1e-10;

    public double Size => Math.Max(Right - Left, Top - Bottom);

    public Complex[] Corners => [new(Left, Bottom), new(Right, Bottom), new(Right, Top), new(Left, Top)];

    public bool Contains(Complex z) => z.Real >= Left && z.Real <= Right && z.Imaginary >= Bottom && z.Imaginary <= Top;

    /// <summary>
    /// Strips between some frequencies, each stopping just short of a possible branch point at its edges.
    /// </summary>
    public IEnumerable<Box> CutAt(IEnumerable<double> frequencies)
    {
        Box whole = this;
        double[] edges =
            [Left, .. frequencies.Where(cut => cut > whole.Left && cut < whole.Right).Distinct().Order(), Right];
        return edges.Zip(
            edges.Skip(1),
            (left, right) => whole with { Left = left + BranchGap * right, Right = right - BranchGap * right })
            .Where(strip => strip.Right > strip.Left);
    }

    /// <summary>Cut across the longer side.</summary>
    public Box[] Halves => Right - Left > Top - Bottom
        ? [this with { Right = (Left + Right) / 2 }, this with { Left = (Left + Right) / 2 }]
        : [this with { Top = (Bottom + Top) / 2 }, this with { Bottom = (Bottom + Top) / 2 }];
}

/// <summary>The zeros of an analytic function by the argument principle, from its logarithm alone.</summary>
/// <param name="log">log F, up to a multiple of 2πi.</param>
/// <param name="step">The longest distance between samples: well under the usual spacing of the zeros.</param>
/// <remarks>Edges and boxes are both cut at midpoints, so every box reuses the values of those around it.</remarks>
internal sealed class Contour(Func<Complex, Complex> log, double step)
{
    /// <summary>The share of the reach between the first two points of the secant method.</summary>
    private const double FirstSecant = 1e-4;

    /// <summary>A step under this share of the zero may be the noise of the function.</summary>
    private const double NoisyStep = 1e-9;

    /// <summary>A step under this share of the zero leaves no digit to gain.</summary>
    private const double LastStep = 1e-13;

    /// <summary>Zeros in a box under this share of their size cannot be told apart.</summary>
    private const double SmallestBox = 1e-11;

    /// <summary>The second difference of log F that still counts as straight.</summary>
    private const double Bend = 0.6;

    private readonly Dictionary<Complex, Complex> values = [];

    /// <summary>
    /// Secant steps, z ← z − (z − z′)/(1 − F′/F), which need only the ratio of two values.
    /// Null unless they settle within
    /// <paramref name="reach"/> of the guess. They stop at rounding, or at a step under <paramref name="enough"/>.
    /// </summary>
    public static Complex? Polish(Func<Complex, Complex> log, Complex guess, double reach, double enough = 0)
    {
        Complex before = guess + new Complex(FirstSecant, -FirstSecant) * reach, logBefore = log(before), z = guess;
        double last = double.PositiveInfinity;
        for (int iteration = 0; iteration < 40; iteration++)
        {
            Complex value = log(z), change = (z - before) / (1 - Complex.Exp(logBefore - value));
            if (double.IsNegativeInfinity(value.Real) || (logBefore - value).Real > 700)
                return z;

            // Steps that have stopped shrinking are rounding noise.
            if (!(change.Magnitude < last / 2) && last <= NoisyStep * z.Magnitude)
                return z;
            before = z;
            logBefore = value;
            z = z - change;
            last = change.Magnitude;
            if (!((z - guess).Magnitude <= reach))
                return null;
            if (last <= Math.Max(LastStep * z.Magnitude, enough))
                return z;
        }

        return null;
    }

    /// <summary>The number of zeros inside, and roughly their sum: (1/2πi)∮ d log F and (1/2πi)∮ z·d log F.</summary>
    public (int Count, Complex Sum) Moments(Box box)
    {
        Complex turn = 0;
        Complex moment = 0;
        Complex[] corners = box.Corners;
        for (int side = 0; side < 4; side++)
            Follow(corners[side], corners[(side + 1) % 4], ref turn, ref moment);
        return ((int)Math.Round(turn.Imaginary / Math.Tau), moment / new Complex(0, Math.Tau));
    }

    /// <summary>
    /// Halves the box until each part holds one zero that polishing finds there. A multiple zero is given once.
    /// </summary>
    public IEnumerable<Complex> Zeros(Box box)
    {
        (int count, Complex sum) = Moments(box);
        if (count <= 0)
            return [];
        if (count == 1 && Polish(log, sum, box.Size) is { } zero && box.Contains(zero))
            return [zero];
        return box.Size < SmallestBox * box.Corners[0].Magnitude ? [sum / count] : box.Halves.SelectMany(Zeros);
    }

    /// <summary>The change in log F whose phase is nearest the expected one.</summary>
    private Complex Change(Complex from, Complex to, double expectedTurn = 0)
    {
        Complex change = At(to) - At(from);
        return new(change.Real, expectedTurn + Math.IEEERemainder(change.Imaginary - expectedTurn, Math.Tau));
    }

    private Complex At(Complex z)
    {
        if (!values.TryGetValue(z, out Complex value))
            values[z] = value = log(z);
        return Complex.IsFinite(value) && values.Count < 4_000_000
            ? value
            : throw new NumericalException(
                Invariant($"The search for modes lost its way near {z}; try a smaller region or largest decay."));
    }

    /// <summary>
    /// A piece is taken when log F is nearly straight along it. Three values cannot show whole turns of phase, and a
    /// grating's evanescent orders make many.
    /// So the slope at the middle says how many to expect, and must agree with the values.
    /// </summary>
    private void Follow(Complex from, Complex to, ref Complex turn, ref Complex moment)
    {
        Complex middle = (from + to) / 2, half = to - middle;
        bool tiny = half.Magnitude <= Roundoff.FewSteps * middle.Magnitude;
        if (tiny || (half.Magnitude <= step && Math.Abs((Change(from, middle) - Change(middle, to)).Real) <= Bend))
        {
            Complex beside = middle + half.Magnitude / 1024,
                expected = tiny || beside == middle ? 0 : Change(middle, beside) / (beside - middle) * half;
            Complex first = Change(from, middle, expected.Imaginary), second = Change(middle, to, expected.Imaginary);
            if (tiny || ((first - second).Magnitude <= Bend && (first + second - 2 * expected).Magnitude <= Bend / 2))
            {
                // By parts, with Simpson's rule for ∫ log F dz.
                turn += first + second;
                moment += to * (first + second) - half * (5 * first + second) / 3;
                return;
            }
        }

        Follow(from, middle, ref turn, ref moment);
        Follow(middle, to, ref turn, ref moment);
    }
}
