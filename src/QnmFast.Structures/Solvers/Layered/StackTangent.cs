using System.Collections.Concurrent;

namespace QnmFast.Structures;

/// <summary>A stack's S to first order in its layers, from one differentiated solve at each frequency.</summary>
/// <param name="stack">Uniform layers.</param>
/// <param name="ports">The ports that are wanted.</param>
/// <param name="onSolve">Hears of each solve.</param>
internal sealed class StackTangent(Structure stack, int ports, Action<long> onSolve)
{
    private readonly ConcurrentDictionary<double, Lazy<(Complex[] S, Complex[][] Slopes)>> solved = new();

    /// <summary>S of a stack nearby; null if that differs in more than thicknesses and constant materials.</summary>
    public ScatteringSolver? Toward(Structure near)
    {
        bool hasSameLight = near.Options.Angle == stack.Options.Angle
            && near.Front.IsSame(stack.Front)
            && near.Back.IsSame(stack.Back);
        if (!hasSameLight || near.IsGrating || near.IsIncoherent)
            return null;

        // The slopes in each thickness come first, and then those in each permittivity.
        int layers = stack.Layers.Count;
        List<(int Slope, Complex Change)> changes = [];
        foreach ((int j, (Layer from, Layer to)) in stack.Layers.Zip(near.Layers).Index())
        {
            (Material before, Material after) = (from.Segments[0].Material, to.Segments[0].Material);
            if (to.Thickness != from.Thickness)
                changes.Add((j, to.Thickness - from.Thickness));
            if (before.IsSame(after))
                continue;
            if (after.FixedEpsilon - before.FixedEpsilon is not { } change)
                return null;
            changes.Add((layers + j, change));
        }

        return (frequencies, s) =>
        {
            for (int f = 0; f < frequencies.Length; f++)
            {
                (Complex[] there, Complex[][] slopes) = solved.GetOrAdd(frequencies[f], Solve).Value;
                Span<Complex> matrix = s.Slice(f * ports * ports, ports * ports);
                there.AsSpan(..matrix.Length).CopyTo(matrix);
                foreach ((int slope, Complex change) in changes)
                    ComplexVector.AddScaled(slopes[slope].AsSpan(..matrix.Length), change, matrix);
            }
        };
    }

    private Lazy<(Complex[], Complex[][])> Solve(double frequency) => new(() =>
    {
        onSolve(1);
        return new StackSolver(stack.At(frequency)).Differentiate(frequency, inPermittivities: true);
    });
}
