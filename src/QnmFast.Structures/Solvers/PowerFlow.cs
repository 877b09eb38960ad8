namespace QnmFast.Structures;

/// <summary>The power in one diffraction order, with both its polarizations.</summary>
public sealed class OrderPower
{
    internal OrderPower(bool isTransmitted, int m, int n, double power) =>
        (IsTransmitted, M, N, Power) = (isTransmitted, m, n, power);

    /// <summary>Whether it leaves on the side opposite to the source.</summary>
    public bool IsTransmitted { get; }

    /// <summary>Its wavevector along the layers is the incident one plus M·b₁ + N·b₂.</summary>
    public int M { get; }

    /// <summary>See <see cref="M"/>.</summary>
    public int N { get; }

    /// <summary>Its share of the incident power.</summary>
    public double Power { get; }
}

/// <summary>Where the power of one incident wave goes, as shares of it.</summary>
public sealed class PowerFlow
{
    private readonly double[] absorbed;
    private readonly OrderPower[] orders;

    internal PowerFlow(double reflected, double transmitted, double[] absorbed, IEnumerable<OrderPower> orders)
    {
        (Reflected, Transmitted, this.absorbed) = (reflected, transmitted, absorbed);
        this.orders = [.. orders.OrderBy(order => (order.IsTransmitted, order.M, order.N))];
    }

    /// <summary>What goes back to the side of the source, in all orders.</summary>
    public double Reflected { get; }

    /// <summary>What enters the medium on the other side, whether or not that absorbs it.</summary>
    public double Transmitted { get; }

    /// <summary>What each of the structure's layers absorbs, its sheets included.</summary>
    public IReadOnlyList<double> Absorbed => absorbed.AsReadOnly();

    /// <summary>Each order that travels: the reflected ones first, and then by M and N.</summary>
    public IReadOnlyList<OrderPower> Orders => orders.AsReadOnly();

    /// <summary>The sum of all shares.</summary>
    internal double Total => Reflected + Transmitted + absorbed.Sum();

    /// <summary>The power of one order; zero if it does not travel.</summary>
    public double InOrder(bool isTransmitted, int m, int n = 0) =>
        Array.Find(orders, order => (order.IsTransmitted, order.M, order.N) == (isTransmitted, m, n))?.Power ?? 0;

    /// <summary>A weighted sum of flows through the same layers.</summary>
    internal static PowerFlow Sum(IEnumerable<(double Weight, PowerFlow Flow)> parts)
    {
        (double Weight, PowerFlow Flow)[] terms = [.. parts];
        double Of(Func<PowerFlow, double> share) => terms.Sum(term => term.Weight * share(term.Flow));
        IEnumerable<OrderPower> orders =
            from term in terms
            from order in term.Flow.orders
            group term.Weight * order.Power by (order.IsTransmitted, order.M, order.N) into same
            select new OrderPower(same.Key.IsTransmitted, same.Key.M, same.Key.N, same.Sum());
        double[] absorbed = [.. terms[0].Flow.absorbed.Select((_, layer) => Of(flow => flow.absorbed[layer]))];
        return new(Of(flow => flow.Reflected), Of(flow => flow.Transmitted), absorbed, orders);
    }
}
