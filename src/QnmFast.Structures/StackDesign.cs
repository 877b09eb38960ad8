using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace QnmFast.Structures;

/// <summary>A stack fitted to target modes.</summary>
/// <param name="Structure">The stack with its new thicknesses.</param>
/// <param name="Residual">The root mean square of |S(conj wₙ)·conj Dₙ| for unit Dₙ: zero when the stack has exactly these modes.</param>
/// <param name="Warnings">Reasons to doubt the fit; usually none.</param>
public sealed record StackFit(Structure Structure, double Residual, IReadOnlyList<string> Warnings);

/// <summary>Inverse design without an eigensolve: a lossless structure has the mode (w, D) exactly when S(conj w)·conj D = 0.</summary>
public static class StackDesign
{
    /// <summary>The error in |S|² near the modes is about twice the residual.</summary>
    private const double GoodResidual = 1e-3, PoorResidual = 5e-3;

    private static readonly double[] Dampings = [1, 100, 0.01, 10];

    /// <summary>Finds the thicknesses that give a stack the target's modes, by Levenberg–Marquardt from its present ones.</summary>
    /// <param name="start">A lossless stack of uniform layers.</param>
    /// <param name="target">Two-port modes, in c/length. Their background is not fitted: it is whatever the stack gives.</param>
    /// <param name="thinnest">The least thickness of any layer.</param>
    /// <param name="thickest">The greatest; by default three times each layer's starting thickness.</param>
    public static StackFit Fit(Structure start, ModeSet target, double thinnest = 0, double? thickest = null)
    {
        ArgumentNullException.ThrowIfNull(start);
        ArgumentNullException.ThrowIfNull(target);
        target.RefuseGeneral("A design's target");
        target = WithoutFittedBackground(target);
        if (start.IsGrating || start.IsLossy || start.Layers.Count == 0 || target is not { Ports: 2, Count: > 0 })
            throw new ArgumentException("Design needs a lossless stack of uniform layers, and a two-port target.");
        double[] initial = [.. start.Layers.Select(layer => layer.Thickness)],
            upper = [.. initial.Select(thickness => thickest ?? 3 * thickness)];
        if (
            Enumerable
                .Range(0, initial.Length)
                .FirstOrDefault(j => !(thinnest >= 0 && initial[j] > thinnest && initial[j] < upper[j] && double.IsFinite(upper[j])), -1)
            is >= 0
                and int bad)
            throw new ArgumentException(
                Invariant(
                    $"layers[{bad}] starts at {initial[bad]}, which is not strictly between its bounds {thinnest} and {upper[bad]}."));

        // Port delays move the reference planes; the couplings that the stack must show include them.
        Complex[][] inputs =
        [
            .. Enumerable
                .Range(0, target.Count)
                .Select(n =>
                    ComplexVector.Unit(
                        [
                            .. Enumerable
                                .Range(0, 2)
                                .Select(p =>
                                    (
                                        target.CouplingsOf(n)[p]
                                        * Complex.Exp(target.Poles[n] * new Complex(0, Math.Tau * target.PortDelays[p]))).Conjugate()),
                        ])),
        ];
        Structure With(IEnumerable<double> thicknesses) =>
            new(start.Layers.Zip(thicknesses, (layer, thickness) => layer.WithThickness(Math.Max(thickness, thinnest))), start.Options);
        static double[] Parts(Complex[] s, Complex[] d) =>
            [.. new[] { s[0] * d[0] + s[1] * d[1], s[2] * d[0] + s[3] * d[1] }.SelectMany(z => new[] { z.Real, z.Imaginary })];
        (Complex[] S, Complex[][] Slopes)[] Solve(IEnumerable<double> thicknesses) =>
            [.. target.Poles.ToArray().Select(Complex.Conjugate).Select(new StackSolver(With(thicknesses)).Differentiate)];
        double[] Residuals(IEnumerable<double> thicknesses) => [.. Solve(thicknesses).SelectMany((at, n) => Parts(at.S, inputs[n]))];

        var zeros = CreateVector.Dense<double>(4 * target.Count);
        IObjectiveModel model = ObjectiveFunction.NonlinearModel(
            (x, _) => CreateVector.Dense(Residuals(x)),
            (x, _) =>
                Solve(x) is var all
                    ? CreateMatrix.DenseOfColumnArrays(
                        initial.Select((_, j) => all.SelectMany((at, n) => Parts(at.Slopes[j], inputs[n])).ToArray()))
                    : null,
            zeros,
            zeros);

        // The first damping decides which of many minima is reached, so a few are tried.
        (double[] best, double residual) = (initial, double.PositiveInfinity);
        foreach (double damping in Dampings.TakeWhile(_ => residual > GoodResidual))
        {
            var minimizer = new LevenbergMarquardtMinimizer(damping, maximumIterations: 5000);
            double[] reached = [.. minimizer.FindMinimum(model, initial, [.. initial.Select(_ => thinnest)], upper).MinimizingPoint];
            if (Math.Sqrt(Residuals(reached).Sum(part => part * part) / target.Count) is var miss && miss < residual)
                (best, residual) = (reached, miss);
        }

        return !double.IsFinite(residual)
            ? throw new NumericalException("The stack is too opaque at the target's poles to be fitted.")
            : new StackFit(
                With(best),
                residual,
                residual <= PoorResidual
                    ? []
                    :
                    [
                        Invariant($"The stack misses the target's modes by {residual:g2}. Try more layers, wider bounds, another start, or the ")
                            + "other sign of transmission.",
                    ]);
    }

    /// <summary>The background poles of a band's table are no device's modes, so no stack should be given them.</summary>
    private static ModeSet WithoutFittedBackground(ModeSet target)
    {
        if (target.Band is not { } band || target.Background.IsEmpty)
            return target;
        int[] kept = [.. Enumerable.Range(0, target.Count).Where(n => !target.Background[n] && band.Contains(target.Poles[n].Real))];
        var options = new ModeSetOptions { Mirror = target.Mirror, PortDelays = target.Options.PortDelays };
        return new ModeSet(
            [.. kept.Select(n => target.Poles[n])],
            [.. kept.SelectMany(n => target.CouplingsOf(n).ToArray())],
            target.Ports,
            options);
    }
}
