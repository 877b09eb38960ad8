using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>One share of the power, as a plot shows it.</summary>
internal sealed record FlowCurve(string Name, Func<PowerFlow, double> Share)
{
    /// <summary>More curves than this cannot be told apart.</summary>
    public const int MostCurves = 10;

    /// <summary>A spectrum's curves: the orders or the layers that take most in some samples.</summary>
    public static FlowCurve[] Of(SpectrumQuantity quantity, PowerFlow[] samples)
    {
        if (quantity == SpectrumQuantity.Orders)
        {
            var orders = samples.SelectMany(flow => flow.Orders).OrderByDescending(each => each.Power);
            return [.. orders.Select(Of).DistinctBy(curve => curve.Name).Take(MostCurves)];
        }

        FlowCurve[] outside = [new("reflected", flow => flow.Reflected), new("transmitted", flow => flow.Transmitted)];
        IEnumerable<int> layers = Enumerable.Range(0, samples[0].Absorbed.Count)
            .OrderByDescending(layer => samples.Max(flow => flow.Absorbed[layer]))
            .Take(MostCurves - outside.Length)
            .Order();
        return [.. outside, .. layers.Select(i => new FlowCurve(Invariant($"layers[{i}]"), flow => flow.Absorbed[i]))];
    }

    /// <summary>The one number that a map shows.</summary>
    public static FlowCurve Summary(SpectrumQuantity quantity) => quantity == SpectrumQuantity.Orders
        ? new("diffracted", flow => flow.Orders.Where(order => (order.M, order.N) != (0, 0)).Sum(order => order.Power))
        : new("absorbed in the layers", flow => flow.Absorbed.Sum());

    private static FlowCurve Of(OrderPower order) => new(
        Invariant($"{(order.IsTransmitted ? 'T' : 'R')} ({order.M}, {order.N})"),
        flow => flow.InOrder(order.IsTransmitted, order.M, order.N));
}
