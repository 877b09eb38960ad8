namespace QnmFast.Structures;

/// <summary>
/// The coefficients of a function on the cell, as far as the differences of the coupled harmonics reach.
/// </summary>
internal sealed class FourierSeries(Harmonic highest, Lattice lattice)
{
    private readonly Complex[,] coefficients = new Complex[4 * highest.X + 1, 4 * highest.Y + 1];

    public Complex this[Harmonic harmonic] => coefficients[2 * highest.X + harmonic.X, 2 * highest.Y + harmonic.Y];

    /// <summary>The coefficients −2M … 2M of a weight that is spread evenly over an interval of a period.</summary>
    public static Complex[] OfInterval(double from, double to, double weight, double period, int highest)
    {
        var series = new Complex[4 * highest + 1];
        for (int m = -2 * highest; m <= 2 * highest; m++)
        {
            double halfTurns = m * (to - from) / period;
            double sinc = halfTurns == 0 ? 1 : double.SinPi(halfTurns) / (Math.PI * halfTurns);
            (double sin, double cos) = double.SinCosPi(m * (from + to) / period);
            series[2 * highest + m] = weight / period * sinc * new Complex(cos, -sin);
        }

        return series;
    }

    /// <summary>The coefficients −2M … 2M of a function that is constant on each run.</summary>
    public static Complex[] OfRuns(Run[] runs, Func<int, Complex> valueOf, double period, int highest)
    {
        var series = new Complex[4 * highest + 1];
        foreach (Run run in runs.Where(run => valueOf(run.Material) != 0))
        {
            Complex[] interval = OfInterval(run.From, run.To, run.To - run.From, period, highest);
            Complex value = valueOf(run.Material);
            for (int m = 0; m < series.Length; m++)
                series[m] += value * interval[m];
        }

        return series;
    }

    /// <summary>
    /// Adds a function of x, given by its coefficients, with a weight that is spread over a range of y. On an oblique
    /// lattice the range must be a single height.
    /// </summary>
    public void AddRow(Complex[] alongX, double from, double to, double weight)
    {
        Complex[] alongY = OfInterval(from, to, weight, lattice.Y, highest.Y);
        for (int m = 0; m < alongX.Length; m++)
        {
            (double sin, double cos) = double.SinCosPi(2 * (m - 2 * highest.X) * lattice.Shear * from / lattice.Y);
            Complex sheared = alongX[m] * new Complex(cos, sin);
            for (int n = 0; n < alongY.Length; n++)
                coefficients[m, n] += sheared * alongY[n];
        }
    }

    /// <summary>Sets the harmonics past an order to zero.</summary>
    public void Truncate(int order)
    {
        for (int m = 0; m <= 4 * highest.X; m++)
        {
            for (int n = 0; n <= 4 * highest.Y; n++)
            {
                if (Math.Abs(m - 2 * highest.X) > order || Math.Abs(n - 2 * highest.Y) > order)
                    coefficients[m, n] = 0;
            }
        }
    }

    /// <summary>Removes what quadrature left of the parts that a symmetry forbids.</summary>
    /// <param name="flips">A group of flips.</param>
    /// <param name="isOdd">Whether the function changes its sign in each mirror.</param>
    public void Symmetrize(Flip[] flips, bool isOdd = false)
    {
        var original = (Complex[,])coefficients.Clone();
        int middleX = 2 * highest.X, middleY = 2 * highest.Y;
        for (int m = -middleX; m <= middleX; m++)
        {
            for (int n = -middleY; n <= middleY; n++)
            {
                Complex sum = 0;
                foreach (Flip flip in flips)
                {
                    // An image is out of range only for a harmonic that is no difference of coupled ones.
                    (int x, int y) = new Harmonic(m, n).Flipped(flip, lattice);
                    if (Math.Abs(y) <= middleY)
                        sum += (isOdd ? flip.X * flip.Y : 1) * original[middleX + x, middleY + y];
                }

                coefficients[middleX + m, middleY + n] = sum / flips.Length;
            }
        }
    }
}
