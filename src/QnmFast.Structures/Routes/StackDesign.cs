namespace QnmFast.Structures;

/// <summary>A stack fitted to target modes.</summary>
/// <param name="Structure">The stack with its new thicknesses.</param>
/// <param name="Residual">
/// The root mean square of |S(conj wₙ)·conj Dₙ| for unit Dₙ: zero when the stack has exactly these modes.
/// </param>
/// <param name="Warnings">Reasons to doubt the fit; usually none.</param>
public sealed record StackFit(Structure Structure, double Residual, IReadOnlyList<string> Warnings);

/// <summary>
/// Inverse design without an eigensolve: a lossless structure has the mode (w, D) exactly when S(conj w)·conj D = 0.
/// </summary>
public static class StackDesign
{
    /// <summary>A measured dielectric with a loss tangent under this is designed as lossless.</summary>
    private const double TraceOfLoss = 1e-3;

    /// <summary>The error in |S|² near the modes is about twice the residual.</summary>
    private const double GoodResidual = 1e-3, PoorResidual = 5e-3;

    /// <summary>The descent runs until rounding stops it, since a step takes microseconds.</summary>
    private const double LeastGain = 1e-14;

    private const int MostSteps = 5000;

    /// <summary>The first damping decides which of many minima is reached, so a few are tried.</summary>
    private static readonly double[] Dampings = [1, 100, 0.01, 10];

    /// <summary>
    /// Finds the thicknesses that give a stack the target's modes, by Levenberg–Marquardt from its present ones.
    /// </summary>
    /// <param name="start">A lossless stack of uniform layers.</param>
    /// <param name="target">
    /// Two-port modes, in c/length. Their background is not fitted: it is whatever the stack gives.
    /// </param>
    /// <param name="thinnest">The least thickness of any layer.</param>
    /// <param name="thickest">The greatest; by default three times each layer's starting thickness.</param>
    public static StackFit Fit(Structure start, ModeSet target, double thinnest = 0, double? thickest = null)
    {
        ArgumentNullException.ThrowIfNull(start);
        ArgumentNullException.ThrowIfNull(target);
        target.RefuseGeneral("A design's target");
        target = WithoutFittedBackground(target);
        bool isStack = start is { IsGrating: false, IsCrossed: false, IsIncoherent: false, Layers.Count: > 0 };
        if (!isStack || target is not { Ports: 2, Count: > 0 } || !IsNearlyLossless(start, target))
        {
            throw new ArgumentException(
                "Design needs a lossless stack of uniform layers, and a two-port target. "
                + "For any other, give the parameters to --vary.");
        }

        double[] initial = [.. start.Layers.Select(layer => layer.Thickness)];
        double[] upper = [.. initial.Select(thickness => thickest ?? 3 * thickness)];
        for (int j = 0; j < initial.Length; j++)
        {
            if (!(thinnest >= 0 && initial[j] > thinnest && initial[j] < upper[j] && double.IsFinite(upper[j])))
            {
                throw new ArgumentException(
                    Invariant($"layers[{j}] starts at {initial[j]}, ")
                        + Invariant($"which is not strictly between its bounds {thinnest} and {upper[j]}."));
            }
        }

        var problem = new Problem(start.Lossless(), target, thinnest);
        var search = new BoundedLeastSquares(problem.Residuals, DampingSchedule.Nielsen, default)
        {
            Bounds = [.. upper.Select(most => (thinnest, most))],
            Jacobian = problem.Jacobian,
        };
        double[] best = initial;
        double residual = double.PositiveInfinity;
        foreach (double damping in Dampings.TakeWhile(_ => residual > GoodResidual))
        {
            Residuals reached = search.Minimize(initial, damping, MostSteps, LeastGain);
            double miss = Math.Sqrt(reached.Cost / target.Count);
            if (miss < residual)
                (best, residual) = (reached.Unknowns, miss);
        }

        if (!double.IsFinite(residual))
            throw new NumericalException("The stack is too opaque at the target's poles to be fitted.");
        Diagnostic warning = new(
            Doubt.DesignMissed,
            $"The stack misses the target's modes by {residual:g2}. "
            + $"Try more layers, wider bounds, another start, or the other sign of transmission.");
        IReadOnlyList<string> warnings = Diagnostic.AsLines(residual <= PoorResidual ? [] : [warning]);
        return new StackFit(WithThicknesses(start, best, thinnest), residual, warnings);
    }

    /// <summary>Measured dielectrics come with a trace of loss, which the fit leaves out.</summary>
    private static bool IsNearlyLossless(Structure stack, ModeSet target) => target.Poles.ToArray()
        .Select(pole => stack.At(pole.Real))
        .All(there => there.HasBackPort && there.Layers.SelectMany(Structure.Epsilons).All(epsilon =>
            Math.Abs(epsilon.Imaginary) <= (stack.IsDispersive ? TraceOfLoss * epsilon.Magnitude : 0)));

    private static Structure WithThicknesses(Structure stack, IEnumerable<double> thicknesses, double thinnest) =>
        stack.With(thicknesses.Select((each, i) => (Invariant($"layers[{i}].thickness"), Math.Max(each, thinnest))));

    /// <summary>
    /// The background poles of a band's table are no device's modes, so no stack should be given them.
    /// </summary>
    internal static ModeSet WithoutFittedBackground(ModeSet target)
    {
        if (target.Band is not { } band || target.Background.IsEmpty)
            return target;
        int[] kept =
        [
            .. Enumerable.Range(0, target.Count)
                .Where(n => !target.Background[n] && band.Contains(target.Poles[n].Real)),
        ];
        var options = new ModeSetOptions { Mirror = target.Mirror, PortDelays = target.Options.PortDelays };
        return new ModeSet(
            [.. kept.Select(n => target.Poles[n])],
            [.. kept.SelectMany(n => target.CouplingsOf(n).ToArray())],
            target.Ports,
            options);
    }

    /// <summary>The unit conj D of a mode. Port delays move the reference planes, so it includes them.</summary>
    internal static Complex[] Input(ModeSet target, int mode)
    {
        Complex Delay(int port) => Complex.Exp(target.Poles[mode] * new Complex(0, Math.Tau * target.PortDelays[port]));
        Complex At(int port) => (target.CouplingsOf(mode)[port] * Delay(port)).Conjugate();
        return ComplexVector.Unit([.. Enumerable.Range(0, target.Ports).Select(At)]);
    }

    /// <summary>The parts of S(conj wₙ)·conj Dₙ for every mode, as functions of the thicknesses.</summary>
    private sealed class Problem(Structure start, ModeSet target, double thinnest)
    {
        private readonly Complex[][] inputs = [.. Enumerable.Range(0, target.Count).Select(n => Input(target, n))];

        public double[] Residuals(IEnumerable<double> thicknesses) =>
            [.. Solve(thicknesses).SelectMany((at, n) => Parts(at.S, inputs[n]))];

        public Matrix<double> Jacobian(double[] thicknesses)
        {
            var solved = Solve(thicknesses);
            IEnumerable<double> Column(int layer) => solved.SelectMany((at, n) => Parts(at.Slopes[layer], inputs[n]));
            return new(4 * target.Count, thicknesses.Length, [.. thicknesses.SelectMany((_, layer) => Column(layer))]);
        }

        private static double[] Parts(Complex[] s, Complex[] input)
        {
            Complex first = s[0] * input[0] + s[1] * input[1];
            Complex second = s[2] * input[0] + s[3] * input[1];
            return [first.Real, first.Imaginary, second.Real, second.Imaginary];
        }

        private (Complex[] S, Complex[][] Slopes)[] Solve(IEnumerable<double> thicknesses)
        {
            Structure stack = WithThicknesses(start, thicknesses, thinnest);
            return
            [
                .. target.Poles.ToArray()
                    .Select(Complex.Conjugate)
                    .Select(at => new StackSolver(stack.At(at)).Differentiate(at)),
            ];
        }
    }
}
