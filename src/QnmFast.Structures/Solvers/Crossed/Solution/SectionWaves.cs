namespace QnmFast.Structures;

/// <summary>The field at any depth of a section, from that on its faces.</summary>
/// <remarks>
/// In the eigenvectors of P·Q, with the eigenvalues κ², each part of E is a·exp(−κ·t) + b·exp(−κ·(d − t)). E and E′ on
/// the face where a wave starts give its amplitude, so nothing grows. The current follows from I′ = −i·Q·E/k.
/// </remarks>
internal sealed class SectionWaves
{
    /// <summary>At κ = 0 a wave and its reverse would coincide, so κ is kept this share of k away.</summary>
    private const double LeastDecay = 1e-6;

    private readonly Section section;
    private readonly Order[] orders;
    private readonly Incidence light;

    /// <summary>Null in a uniform section, whose waves are the rows themselves.</summary>
    private readonly Matrix<Complex>? shapes;
    private readonly Complex[] decays, forward, backward;

    /// <param name="section">The section.</param>
    /// <param name="orders">The orders of its channel.</param>
    /// <param name="light">The incidence.</param>
    /// <param name="wave">The combination of the four incident waves.</param>
    public SectionWaves(Section section, Order[] orders, Incidence light, Matrix<Complex> wave)
    {
        (this.section, this.orders, this.light) = (section, orders, light);
        int count = orders[^1].End;
        double k = light.K;
        PlaneField front = section.Front.Times(wave), back = section.Back.Times(wave);
        var ends = new Matrix<Complex>(count, 4, [.. front.E.Data, .. back.E.Data, .. P(front.I), .. P(back.I)]);
        Complex[] squares;
        if (section.Equation is { } equation)
        {
            shapes = new Matrix<Complex>(count, count);
            squares = Lapack.Provider.Eigen(equation.PQ(), shapes);
            shapes.Value.Copy().SolveInPlace(ends);
        }
        else
        {
            squares = [.. orders.SelectMany(order => order.Axes.Select(_ => Square(light.Wavevector(order))))];
        }

        decays = Array.ConvertAll(squares, square =>
            Complex.Sqrt(square) is var root && root.Magnitude > LeastDecay * k ? root : LeastDecay * k);
        forward = [.. decays.Select((decay, j) => (ends[j, 0] - new Complex(0, k) * ends[j, 2] / decay) / 2)];
        backward = [.. decays.Select((decay, j) => (ends[j, 1] + new Complex(0, k) * ends[j, 3] / decay) / 2)];
    }

    /// <summary>At a depth from the front of the structure.</summary>
    public PlaneField At(double depth)
    {
        double t = Math.Clamp(depth - section.Start, 0, section.Thickness);
        Matrix<Complex> e = new(decays.Length, 1), integral = new(decays.Length, 1);
        for (int j = 0; j < decays.Length; j++)
        {
            Complex going = forward[j] * Complex.Exp(-decays[j] * t);
            Complex coming = backward[j] * Complex.Exp(-decays[j] * (section.Thickness - t));
            e[j, 0] = going + coming;
            integral[j, 0] = (coming - going) / (decays[j] * new Complex(0, light.K));
        }

        if (shapes is { } w)
            return new(w.Times(e), section.Equation!.Q.Times(w.Times(integral)));
        Complex uniform = -light.K * light.K * section.Epsilon;
        return new(e, Order.Apply(orders, integral, order => Across(order, uniform)));
    }

    private Complex Square(Planar g) => SlabAdmittance.SquaredDecay(section.Epsilon, light.K, g);

    /// <summary>Q in a uniform medium.</summary>
    private Dyad Across(Order order, Complex along) =>
        Dyad.Of(along, Square(light.Wavevector(order)), light.Wavevector(order));

    private Complex[] P(Matrix<Complex> current)
    {
        Dyad Uniform(Order order)
        {
            Planar g = light.Wavevector(order);
            return Dyad.Of(along: -Square(g) / (section.Epsilon * light.K * light.K), across: 1, g);
        }

        return (section.Equation?.PTimes(current) ?? Order.Apply(orders, current, Uniform)).Data;
    }
}
