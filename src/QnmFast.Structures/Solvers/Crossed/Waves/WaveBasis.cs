namespace QnmFast.Structures;

/// <summary>
/// The plane waves of one sector. The specular ones come first, then the others that patterned layers couple, then
/// those that only sheets need.
/// </summary>
internal sealed class WaveBasis
{
    private readonly Harmonic[] harmonics;
    private readonly Member[][] coupled, scalars;

    /// <summary>The scalar combination of each coupled order; −1 where the sector has none.</summary>
    private readonly int[] scalarOfOrder;

    public WaveBasis(UnitCell cell, Truncation truncation, Sector sector)
    {
        harmonics = truncation.Harmonics(cell);
        Dictionary<Harmonic, int> indices = harmonics.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        int Image(int harmonic, Flip flip) => indices[harmonics[harmonic].Flipped(flip)];
        Member[][] vectors = sector.Combinations(
            2 * harmonics.Length,
            (wave, flip) => new Member(2 * Image(wave / 2, flip) + wave % 2, flip[wave % 2]));

        List<Order> orders = [];
        foreach (IGrouping<int, Member[]> rows in vectors.GroupBy(members => members[0].Index / 2))
        {
            Harmonic harmonic = harmonics[rows.Key];
            orders.Add(new Order(
                harmonic,
                harmonic.Wavevector(cell.Period),
                Row: orders.Count == 0 ? 0 : orders[^1].End,
                Axes: [.. rows.Select(members => members[0].Index % 2)],
                Norm: 1 / rows.First()[0].Weight,
                Window: cell.HasPatterns ? truncation.Window(harmonic) : 0));
        }

        Orders = [.. orders];
        CoupledOrders = Array.FindAll(Orders, order => order.Window > 0);
        coupled = vectors[..CoupledOrders.Sum(order => order.Axes.Length)];

        int coupledHarmonics = cell.HasPatterns ? harmonics.Count(truncation.Couples) : 0;
        scalars = sector.Combinations(coupledHarmonics, (harmonic, flip) => new Member(Image(harmonic, flip), 1));
        scalarOfOrder = Array.ConvertAll(
            CoupledOrders,
            order => Array.FindIndex(scalars, members => harmonics[members[0].Index] == order.Harmonic));
    }

    public Order[] Orders { get; }

    public Order[] CoupledOrders { get; }

    public int Count => Orders[^1].End;

    public int CoupledCount => coupled.Length;

    /// <summary>The axes of the specular waves, which are the sector's ports on each side.</summary>
    public int[] PortAxes => Orders[0].Axes;

    /// <summary>An operator between the coupled waves, from its entries.</summary>
    public Matrix<T> OfVectors<T>(Func<Wave, Wave, Complex> entry)
        where T : unmanaged, INumberBase<T> =>
        Sector.Reduce<T>(coupled, (i, j) =>
            entry(new Wave(harmonics[i / 2], i % 2), new Wave(harmonics[j / 2], j % 2)));

    /// <summary>An operator between the coupled harmonics of a scalar such as Ez.</summary>
    public Matrix<T> OfScalars<T>(Func<Harmonic, Harmonic, Complex> entry)
        where T : unmanaged, INumberBase<T> =>
        Sector.Reduce<T>(scalars, (i, j) => entry(harmonics[i], harmonics[j]));

    /// <summary>divᵗ·A·div between the coupled waves, for an operator A on scalars.</summary>
    public Matrix<T> GradientOfDivergence<T>(Matrix<T> onScalars, Incidence light)
        where T : unmanaged, INumberBase<T>
    {
        (int Scalar, T Slope)[] divergence =
        [
            .. from each in CoupledOrders.Zip(scalarOfOrder, (order, scalar) => (order, scalar))
               from axis in each.order.Axes
               select (each.scalar, Matrix.Entry<T>(light.Wavevector(each.order)[axis])),
        ];
        var product = new Matrix<T>(CoupledCount, CoupledCount);
        for (int j = 0; j < CoupledCount; j++)
        {
            for (int i = 0; i < CoupledCount; i++)
            {
                ((int left, T leftSlope), (int right, T rightSlope)) = (divergence[i], divergence[j]);
                if (left >= 0 && right >= 0)
                    product[i, j] = leftSlope * onScalars[left, right] * rightSlope;
            }
        }

        return product;
    }
}
