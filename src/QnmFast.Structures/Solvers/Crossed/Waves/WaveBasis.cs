namespace QnmFast.Structures;

/// <summary>
/// The plane waves of one sector. The specular ones come first, then the others that patterned layers couple, then
/// those that only sheets need.
/// </summary>
internal sealed class WaveBasis
{
    private readonly Truncation truncation;
    private readonly Harmonic[] harmonics;
    private readonly Member[][] vectors, coupled, scalars;

    /// <summary>The scalar combination of each coupled order; −1 where the sector has none.</summary>
    private readonly int[] scalarOfOrder;

    public WaveBasis(UnitCell cell, Truncation truncation, Sector sector)
    {
        this.truncation = truncation;
        harmonics = truncation.Harmonics(cell);
        Dictionary<Harmonic, int> indices = harmonics.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        int Image(int harmonic, Flip flip) => indices[harmonics[harmonic].Flipped(flip, cell.Lattice)];
        vectors = sector.Combinations(
            2 * harmonics.Length,
            (wave, flip) => new Member(2 * Image(wave / 2, flip) + wave % 2, flip[wave % 2]));

        List<Order> orders = [];
        foreach (IGrouping<int, Member[]> rows in vectors.GroupBy(members => members[0].Index / 2))
        {
            Harmonic harmonic = harmonics[rows.Key];
            orders.Add(new Order(
                harmonic,
                harmonic.Wavevector(cell.Lattice),
                Row: orders.Count == 0 ? 0 : orders[^1].End,
                Axes: [.. rows.Select(members => members[0].Index % 2)],
                Norm: 1 / rows.First()[0].Weight,
                Window: cell.HasCoupledWaves ? truncation.Window(harmonic) : 0));
        }

        Orders = [.. orders];
        CoupledOrders = Array.FindAll(Orders, order => order.Window > 0);
        coupled = vectors[..CoupledOrders.Sum(order => order.Axes.Length)];

        int coupledHarmonics = cell.HasCoupledWaves ? harmonics.Count(truncation.Couples) : 0;
        scalars = sector.Combinations(coupledHarmonics, (harmonic, flip) => new Member(Image(harmonic, flip), 1));
        scalarOfOrder = Array.ConvertAll(
            CoupledOrders,
            order => Array.FindIndex(scalars, members => harmonics[members[0].Index] == order.Harmonic));
    }

    /// <summary>The harmonics of all sectors, which <see cref="Expand"/> counts by.</summary>
    public Harmonic[] Harmonics => harmonics;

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

    /// <summary>The plane waves that make up a row. A member's index is twice its harmonic's, plus its axis.</summary>
    public Member[] Expand(int row) => vectors[row];

    /// <summary>The harmonics that make up a row of a scalar.</summary>
    public Member[] ExpandScalar(int row) => scalars[row];

    public double WindowOf(int harmonic) => truncation.Window(harmonics[harmonic]);

    /// <summary>g·v as a scalar, for a field v of the coupled waves.</summary>
    public Matrix<Complex> Divergence(Matrix<Complex> field, Incidence light)
    {
        var divergence = new Matrix<Complex>(scalars.Length, 1);
        foreach ((Order order, int scalar) in CoupledOrders.Zip(scalarOfOrder))
        {
            for (int i = 0; i < order.Axes.Length && scalar >= 0; i++)
                divergence[scalar, 0] += light.Wavevector(order)[order.Axes[i]] * field[order.Row + i, 0];
        }

        return divergence;
    }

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
