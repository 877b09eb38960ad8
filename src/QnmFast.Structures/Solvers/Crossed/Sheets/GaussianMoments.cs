using MathNet.Numerics.Integration;

namespace QnmFast.Structures;

/// <summary>
/// The integrals of exp(−d²/4t²)/√(4πt²) between the pulses, and between the hats, of an axis and of a shifted copy,
/// for a falling series of widths t. Each list ends at the first width that does not bridge the gap.
/// </summary>
internal sealed class GaussianMoments
{
    /// <summary>Past so many widths the Gaussian is under 1e-11.</summary>
    public const double Range = 10;

    /// <summary>Good to 1e-10 on a panel of three widths.</summary>
    private static readonly GaussLegendreRule Gauss = new(0, 1, 8);

    public GaussianMoments(GridAxis axis, double shift, double[] widths)
    {
        int cells = axis.Cells;
        Pulses = new double[cells, cells][];
        Hats = new double[cells + 1, cells + 1][];
        double Gap(int from, int to, int otherFrom, int otherTo) => Math.Max(
            axis.Nodes[Math.Max(from, 0)] - axis.Nodes[Math.Min(otherTo, cells)] - shift,
            axis.Nodes[Math.Max(otherFrom, 0)] + shift - axis.Nodes[Math.Min(to, cells)]);
        double[] Bridging(double gap) => new double[widths.Count(width => Range * width > gap)];
        for (int i = 0; i <= cells; i++)
        {
            for (int j = 0; j <= cells; j++)
                Hats[i, j] = Bridging(Gap(i - 1, i + 1, j - 1, j + 1));
        }

        for (int i = 0; i < cells; i++)
        {
            for (int j = 0; j < cells; j++)
            {
                Pulses[i, j] = Bridging(Gap(i, i + 1, j, j + 1));
                double apart = axis.Nodes[i] - axis.Nodes[j] - shift;
                for (int t = 0; t < Pulses[i, j].Length; t++)
                {
                    // A cell's falling ramp is 1 − its rising one.
                    Ramps ramps = Integrate(axis.Width(i), axis.Width(j), apart, widths[t]);
                    Pulses[i, j][t] = ramps.Neither / (axis.Width(i) * axis.Width(j));
                    Hats[i + 1, j + 1][t] += ramps.Both;
                    Hats[i + 1, j][t] += ramps.First - ramps.Both;
                    Hats[i, j + 1][t] += ramps.Second - ramps.Both;
                    Hats[i, j][t] += ramps.Neither - ramps.First - ramps.Second + ramps.Both;
                }
            }
        }
    }

    /// <summary>Between a cell of the axis and a cell of the copy, for each width.</summary>
    public double[,][] Pulses { get; }

    /// <summary>Between their nodes.</summary>
    public double[,][] Hats { get; }

    /// <summary>
    /// Over x in [0, first] and x′ in [0, second], with the Gaussian at x − x′ + apart. At a fixed s = x − x′ the ramps
    /// integrate to a cubic in s, with joints where the cells' ends pass each other. Closed forms in erf would lose all
    /// their digits on the smallest cells.
    /// </summary>
    private static Ramps Integrate(double first, double second, double apart, double width)
    {
        ReadOnlySpan<double> joints = [-second, Math.Min(0, first - second), Math.Max(0, first - second), first];
        Ramps sum = default;
        for (int piece = 0; piece < 3; piece++)
        {
            double from = Math.Max(joints[piece], -apart - Range * width);
            double to = Math.Min(joints[piece + 1], -apart + Range * width);
            int panels = (int)Math.Ceiling((to - from) / (3 * width));
            for (int point = 0; point < panels * Gauss.Order; point++)
            {
                (int panel, int node) = Math.DivRem(point, Gauss.Order);
                double s = from + (to - from) * (panel + Gauss.GetAbscissa(node)) / panels;
                double distance = (s + apart) / (2 * width);
                double gaussian = Math.Exp(-distance * distance) / (2 * width * Math.Sqrt(Math.PI));

                double start = Math.Max(0, s), end = Math.Min(first, second + s);
                double overlap = end - start, middle = (start + end) / 2;
                double weight = gaussian * overlap * Gauss.GetWeight(node) * (to - from) / panels;
                sum.Neither += weight;
                sum.First += weight * middle / first;
                sum.Second += weight * (middle - s) / second;
                sum.Both += weight * (middle * (middle - s) + overlap * overlap / 12) / (first * second);
            }
        }

        return sum;
    }

    /// <summary>The integrals with the rising ramp of neither cell, of one, and of both.</summary>
    private record struct Ramps(double Neither, double First, double Second, double Both);
}
