namespace QnmFast;

/// <summary>A zero of one entry of S.</summary>
/// <param name="Frequency">Where it lies.</param>
/// <param name="Uncertainty">The radius within which rounding hides it; large for a multiple zero.</param>
public readonly record struct Zero(Complex Frequency, double Uncertainty);

/// <summary>The zeros of the entries of S in the complex plane.</summary>
public static class Zeros
{
    private const int MaxPoles = 2000;

    /// <summary>
    /// The finite zeros of an entry, mirrors included, by rising real part. Those that cancel a pole are left out, as
    /// are those so far away that the entry is below rounding all around them.
    /// An entry that vanishes everywhere has none.
    /// </summary>
    public static Zero[] Find(ScatteringModel model, PortPair entry)
    {
        ArgumentNullException.ThrowIfNull(model);
        entry.Check(model.Ports);
        if (model.Poles.Length > MaxPoles)
            throw new ArgumentException(
                Invariant($"Zeros are found for at most {MaxPoles} poles, and there are {model.Poles.Length}."),
                nameof(model));
        var function = new EntryFunction(model, entry);
        Complex[] guesses = model.Poles.IsEmpty ? [] : Guesses(model, entry, function);
        var zeros = new List<Zero>();
        foreach ((int index, Complex guess) in guesses.Index())
        {
            double room =
                guesses.Where((_, other) => other != index)
                    .Select(other => (other - guess).Magnitude)
                    .DefaultIfEmpty(double.MaxValue)
                    .Min()
                / 2;
            if (function.Polish(guess, room) is not { } zero)
                continue;

            // The shift favours the positive frequencies, so mirrors are copied from there.
            if (model.Expansion.Folded && Math.Abs(zero.Frequency.Real) <= zero.Uncertainty)
                zeros.Add(zero with { Frequency = new(0, zero.Frequency.Imaginary) });
            else if (!model.Expansion.Folded)
                zeros.Add(zero);
            else if (zero.Frequency.Real > 0)
                zeros.AddRange(zero, zero with { Frequency = Mirrors.Of(zero.Frequency) });
        }

        return [.. zeros.OrderBy(zero => (zero.Frequency.Real, zero.Frequency.Imaginary))];
    }

    /// <summary>
    /// The entry is d + c(f − A)⁻¹b, and d is often zero, which makes the usual problem a generalized one. With f = f₀
    /// + 1/μ and G = (f₀ − A)⁻¹ it is S(f₀) − cG(μ + G)⁻¹Gb.
    /// Its zeros are the ordinary eigenvalues μ of Gb·cG/S(f₀) − G.
    /// </summary>
    private static Complex[] Guesses(ScatteringModel model, PortPair entry, EntryFunction function)
    {
        Complex[] poles = [.. model.Poles.ToArray().Where(pole => !model.Expansion.Folded || pole.Real >= 0)];
        Complex shift = poles
            .Select(pole => new Complex(pole.Real - pole.Imaginary / 3, -pole.Imaginary / 2))
            .MaxBy(f => function.At(f).Value.Magnitude);
        (Complex atShift, double noise) = function.At(shift);
        if (atShift.Magnitude <= 100 * noise)
            return [];

        (Matrix<Complex> a, Matrix<Complex> b, Matrix<Complex> c) = Realize(model, entry);
        int order = a.Rows;
        ILapack lapack = Lapack.Provider;
        Matrix<Complex> g = Matrix.Identity(order);
        Matrix.From(order, order, (i, j) => (i == j ? shift * model.Plan.Scale : 0) - a[i, j]).TrySolve(g);
        Matrix<Complex> gb = g.Times(b), cg = c.Times(g);
        Complex[] mu = lapack.Eigen(Matrix.From(order, order, (i, j) => gb[i, 0] * cg[0, j] / atShift - g[i, j]), null);
        return [.. mu.Select(value => shift + 1 / (value * model.Plan.Scale)).Where(Complex.IsFinite)];
    }

    /// <summary>
    /// The product form gives A = UΩU⁻¹, triangular with A[k,j] = −i·û_k†û_j above the diagonal, and c = Û, b = −iÛ†C:
    /// well scaled at any overlap. Without it A is the diagonal of poles.
    /// </summary>
    private static (Matrix<Complex> A, Matrix<Complex> B, Matrix<Complex> C) Realize(ScatteringModel model,
        PortPair entry)
    {
        PoleExpansion sum = model.Expansion;
        int order = sum.Poles.Length, ports = model.Ports;
        if (model.Plan.Factors is not { } factors)
        {
            return (Matrix.From(order, order, (i, j) => i == j ? sum.Poles[i] : 0),
                Matrix.From(order, 1, (n, _) =>
                    sum.Right(n)[entry.Input]), Matrix.From(1, order, (_, n) => sum.Left(n)[entry.Output]));
        }

        Complex[][] u =
        [
            .. factors
                .Directions.Chunk(ports)
                .Select((unit, k) => Array.ConvertAll(unit, z => z * Math.Sqrt(-2 * factors.Poles[k].Imaginary))),
        ];
        Complex[] column = [.. model.Plan.Direct.Where((_, i) => i % ports == entry.Input)];
        return (
            Matrix.From(
                order,
                order,
                (k, j) =>
                    k == j ? factors.Poles[k]
                    : k < j ? -Complex.ImaginaryOne * ComplexVector.Dot(u[k], u[j])
                    : 0),
            Matrix.From(order, 1, (k, _) => -Complex.ImaginaryOne * ComplexVector.Dot(u[k], column)),
            Matrix.From(1, order, (_, k) => u[k][entry.Output]));
    }

    /// <summary>One entry without its port delays, which have no zeros.</summary>
    private sealed class EntryFunction(ScatteringModel model, PortPair entry)
    {
        private readonly Complex[] poles = [.. model.Poles], column = new Complex[model.Ports];

        public (Complex Value, double Noise) At(Complex frequency)
        {
            model.EvaluateColumn(frequency, entry.Input, column);
            return (column[entry.Output], model.ErrorEstimate * Math.Max(1, ComplexVector.Norm(column)));
        }

        /// <summary>
        /// Secant steps that stay within <paramref name="room"/> of the guess; null if no zero can be told there.
        /// </summary>
        public Zero? Polish(Complex guess, double room)
        {
            double reach = poles.Min(pole => (pole - guess).Magnitude) / 2;
            Complex z = guess, value = At(z).Value, other = z + Math.Min(room, reach) / 1000;
            for (int step = 0; step < 20; step++)
            {
                Complex next = z - value * (z - other) / (value - At(other).Value);
                if (!((next - guess).Magnitude <= Math.Min(room, reach) && At(next).Value.Magnitude < value.Magnitude))
                    break;
                other = z;
                z = next;
                value = At(next).Value;
            }

            // A zero is located once the entry on a circle around it stands clear of rounding and of the centre.
            double floor = 4 * (value.Magnitude + At(z).Noise);
            for (double radius = ErrorBudget.Epsilon * (z.Magnitude + reach); radius <= reach; radius *= 2)
            {
                if (Enumerable.Range(0, 3)
                    .All(k => At(z + Complex.FromPolarCoordinates(radius, 2.1 * k)).Value.Magnitude > floor))
                    return new Zero(z, radius);
            }

            return null;
        }
    }
}
