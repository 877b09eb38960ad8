using System.Numerics.Tensors;

namespace QnmFast;

/// <summary>
/// Delays of every entry of S, in 1/(frequency unit), from the analytic dS/df. Port delays are included.
/// </summary>
public static class GroupDelay
{
    /// <summary>A delay that rounding may change by more than this share is given as NaN.</summary>
    private const double MostDoubt = 1e-3;

    /// <summary>
    /// Writes τ_pq = (1/2π)·d arg S_pq/df at <c>[(f * ports + p) * ports + q]</c>. At a zero of an entry the phase
    /// jumps and has no slope: the result is NaN there, and wherever the entry is so near zero that rounding leaves
    /// under three digits.
    /// </summary>
    public static void Sweep(ScatteringModel model, ReadOnlySpan<double> frequencies, Span<double> delays)
    {
        ArgumentNullException.ThrowIfNull(model);
        int entries = model.Ports * model.Ports, piece = Math.Max(Lanes.MaxCount, 4096 / entries);
        FrequencyGrid.CheckSweep(frequencies, delays, entries, nameof(delays));
        var slopes = new Slopes(model, Math.Min(piece, frequencies.Length));
        for (int first = 0; first < frequencies.Length; first += piece)
        {
            int count = Math.Min(piece, frequencies.Length - first);
            slopes.Compute(frequencies.Slice(first, count));
            for (int i = 0; i < count * entries; i++)
            {
                // An error δ in S changes Im(S′/S) by up to δ·|S′|/|S|². A rate of 1 is that of the largest pole.
                double power = slopes.Power[i], rate = slopes.Flux[i] / power;
                double doubt = model.ErrorEstimate * (Math.Sqrt(slopes.SquaredSlope[i]) + Math.Sqrt(power)) / power;
                delays[(first + i % count) * entries + i / count] =
                    doubt <= MostDoubt * (1 + Math.Abs(rate)) ? slopes.Delay(i / count, rate) : double.NaN;
            }
        }
    }

    /// <summary>
    /// Writes the delay of a Gaussian pulse at each centre frequency f₀, laid out as by <see cref="Sweep"/>: the mean
    /// of τ under the weight |S|²·exp(−(f − f₀)²/2σ²), with σ the <paramref name="width"/>. It is finite through a
    /// zero, and NaN only for an entry that lets nothing through.
    /// </summary>
    public static void OfPulse(ScatteringModel model, ReadOnlySpan<double> centers, double width, Span<double> delays)
    {
        ArgumentNullException.ThrowIfNull(model);
        int entries = model.Ports * model.Ports;
        FrequencyGrid.CheckSweep(centers, delays, entries, nameof(delays));
        double highest = centers.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(centers));
        if (!(width > 0 && double.IsFinite(width)) || width < Roundoff.Computed * highest)
            throw new ArgumentException(
                Invariant($"The pulse width is {width}; it must be finite and over 1e-12 of the frequency."),
                nameof(width));

        // The weight is under 1e-17 past nine widths. Neighbouring centres share one set of nodes.
        double reach = 9 * width;
        double[] nodes = [], weights = [], window = [];
        var slopes = new Slopes(model, 0);
        for (int c = 0; c < centers.Length; c++)
        {
            double center = centers[c];
            if (nodes.Length == 0 || center - reach < nodes[0] || center + reach > nodes[^1])
            {
                (nodes, weights) =
                    Quadrature(FrequencyGrid.Resolving(model.Modes, center - 4 * reach, center + 4 * reach));
                slopes = new Slopes(model, nodes.Length);
                window = new double[nodes.Length];
                slopes.Compute(nodes);
            }

            int found = Array.BinarySearch(nodes, center - reach), first = found < 0 ? ~found : found, length = 0;
            for (; first + length < nodes.Length && nodes[first + length] < center + reach; length++)
                window[length] =
                    weights[first + length] * Math.Exp(-0.5 * Math.Pow((nodes[first + length] - center) / width, 2));
            for (int e = 0; e < entries; e++)
            {
                double energy = TensorPrimitives.Dot(
                    window.AsSpan(0, length),
                    slopes.Power.AsSpan(e * nodes.Length + first, length));
                double moment = TensorPrimitives.Dot(
                    window.AsSpan(0, length),
                    slopes.Flux.AsSpan(e * nodes.Length + first, length));
                delays[c * entries + e] =
                    energy > width * Math.Pow(1e3 * model.ErrorEstimate, 2)
                        ? slopes.Delay(e, moment / energy)
                        : double.NaN;
            }
        }
    }

    /// <summary>
    /// Three-point Gauss–Legendre on each step, which is an eighth of the way to the nearest pole at most.
    /// </summary>
    private static (double[] Nodes, double[] Weights) Quadrature(double[] grid)
    {
        (double Offset, double Weight)[] rule =
            [(0.5 - Math.Sqrt(0.15), 5.0 / 18), (0.5, 8.0 / 18), (0.5 + Math.Sqrt(0.15), 5.0 / 18)];
        var steps = grid.Zip(grid.Skip(1), (start, end) => (Start: start, Length: end - start)).ToArray();
        return ([.. from step in steps from node in rule select step.Start + node.Offset * step.Length],
            [.. from step in steps from node in rule select node.Weight * step.Length]);
    }

    private sealed class Slopes(ScatteringModel model, int points)
    {
        public double[] Power { get; } = new double[points * model.Ports * model.Ports];

        public double[] Flux { get; } = new double[points * model.Ports * model.Ports];

        public double[] SquaredSlope { get; } = new double[points * model.Ports * model.Ports];

        public void Compute(ReadOnlySpan<double> frequencies)
        {
            var kernel = new SlopeKernel(model, frequencies, Power, Flux, SquaredSlope);
            Lanes.Run(model.Width, ref kernel);
        }

        public double Delay(int entry, double phaseRate) =>
            phaseRate * model.Plan.Scale / Math.Tau
            + model.Modes.PortDelays[entry / model.Ports]
            + model.Modes.PortDelays[entry % model.Ports];
    }
}
