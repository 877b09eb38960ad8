namespace QnmFast.Fitting;

/// <summary>
/// The functions that an entry of S is a real combination of: one or two for each pole, then the constant.
/// </summary>
/// <remarks>
/// The pole w = ω − iγ has the line t = iγ/(f − w), which is 1 at its centre, and its mirror has m(f) = conj t(−f). The
/// term c·t + conj c·m, with c = a + ib, is a·(t + m) + b·i(t − m). Without mirrors m is left out, and the constant is
/// complex. A pole on the axis is its own mirror, and has the one column t.
/// <para>
/// Moving a pole by δw = γ·(δu − i·δv) at a fixed residue changes its term by −c·(δv + i·δu)·t². So the derivatives are
/// sums of the same columns, with t and m squared.
/// </para>
/// </remarks>
internal sealed class PoleBasis
{
    private readonly int[] firstColumns;

    public PoleBasis(Complex[] poles, bool mirror)
    {
        Poles = poles;
        Mirror = mirror;
        firstColumns = new int[poles.Length];
        for (int n = 0; n < poles.Length; n++)
        {
            firstColumns[n] = Order;
            Order += Width(n);
        }
    }

    public Complex[] Poles { get; }

    public bool Mirror { get; }

    /// <summary>The number of the poles' columns, which is also that of their real parameters.</summary>
    public int Order { get; }

    public int Columns => Order + (Mirror ? 1 : 2);

    public int FirstColumn(int pole) => firstColumns[pole];

    public int Width(int pole) => Mirror && Poles[pole].Real == 0 ? 1 : 2;

    /// <summary>
    /// The weighted columns: real parts, imaginary parts, and then <paramref name="spareRows"/> of zeros.
    /// </summary>
    public Matrix<double> Values(double[] frequencies, double[] weights, int spareRows)
    {
        Matrix<double> columns = Lines(frequencies, weights, spareRows, Columns, squared: false);
        weights.CopyTo(columns.Column(Order));
        if (!Mirror)
            weights.CopyTo(columns.Column(Order + 1)[frequencies.Length..]);
        return columns;
    }

    /// <summary>The poles' columns with each line squared.</summary>
    public Matrix<double> Squares(double[] frequencies, double[] weights, int spareRows) =>
        Lines(frequencies, weights, spareRows, Order, squared: true);

    /// <summary>
    /// The coefficient c of a pole's line, or with <c>Poles.Length</c> the constant, from those of the columns.
    /// </summary>
    public Complex Height(ReadOnlySpan<double> coefficients, int pole) => pole == Poles.Length
        ? new(coefficients[Order], Mirror ? 0 : coefficients[Order + 1])
        : new(coefficients[firstColumns[pole]], Width(pole) == 1 ? 0 : coefficients[firstColumns[pole] + 1]);

    [MethodImpl(Inline)]
    private static Complex Line(double detuning, bool squared)
    {
        double real = 1 / (1 + detuning * detuning);
        Complex line = new(real, detuning * real);
        return squared ? line * line : line;
    }

    [MethodImpl(Hot)]
    private Matrix<double> Lines(double[] frequencies, double[] weights, int spareRows, int columnCount, bool squared)
    {
        int points = frequencies.Length;
        var columns = new Matrix<double>(2 * points + spareRows, columnCount);
        for (int n = 0; n < Poles.Length; n++)
        {
            double center = Poles[n].Real, perDecay = -1 / Poles[n].Imaginary;
            bool isPair = Width(n) == 2;
            Span<double> first = columns.Column(firstColumns[n]);
            Span<double> second = isPair ? columns.Column(firstColumns[n] + 1) : default;
            for (int i = 0; i < points; i++)
            {
                Complex line = weights[i] * Line((frequencies[i] - center) * perDecay, squared);
                Complex image = Mirror && isPair ? weights[i] * Line((frequencies[i] + center) * perDecay, squared) : 0;
                first[i] = line.Real + image.Real;
                first[points + i] = line.Imaginary + image.Imaginary;
                if (!isPair)
                    continue;
                second[i] = image.Imaginary - line.Imaginary;
                second[points + i] = line.Real - image.Real;
            }
        }

        return columns;
    }
}
