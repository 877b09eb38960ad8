using QnmFast.Structures;

namespace QnmFast.Studies.Design;

/// <summary>What a search varies: S for any values of some named parameters.</summary>
/// <remarks>
/// Values that make no device, or that cannot be solved, throw <see cref="ArgumentException"/> or
/// <see cref="NumericalException"/>. A search steps back from those.
/// </remarks>
internal abstract class DesignDevice(string[] names, int ports, SolveBudget budget)
{
    public string[] Names => names;

    public int Ports => ports;

    public SolveBudget Budget => budget;

    /// <summary>Whether a solve takes microseconds, so that none is worth saving.</summary>
    public bool IsQuick { get; init; }

    /// <summary>The structure that it solves directly, if it does.</summary>
    public Structure? Structure { get; protected init; }

    /// <summary>Whether its S is a ratio of polynomials over a band. The magnitudes that powers give are not.</summary>
    public bool HasModes => Structure?.IsIncoherent != true;

    /// <summary>The frequencies at which it may be solved.</summary>
    public FrequencyBand Reach { get; init; } = new(double.MinValue, double.MaxValue);

    /// <summary>One design's solver, which counts its solves and shares them among the threads.</summary>
    public DesignSolver At(double[] values, RunOptions run)
    {
        (ScatteringSolver solver, OrderSolver? orders) = Build(values);
        int entries = ports * ports;
        double InOrder(double frequency, PortPair entry, (int, int) order)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            budget.Spend(1);
            return orders!(frequency, entry, order);
        }

        void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s)
        {
            budget.Spend(frequencies.Length);
            double[] f = [.. frequencies];
            var solved = new Complex[s.Length];
            Array.Fill(solved, Complex.NaN);
            int perCall = IsQuick ? f.Length : (f.Length + run.Threads - 1) / run.Threads;
            run.ForBlocks(f.Length, Math.Max(perCall, 1), (first, end) =>
                solver(f.AsSpan(first..end), solved.AsSpan((first * entries)..(end * entries))));
            if (!Array.TrueForAll(solved, Complex.IsFinite))
                throw new NumericalException($"The solver gave no finite S at {Place(values)}.");
            solved.CopyTo(s);
        }

        return new DesignSolver(Sweep, InOrder);
    }

    /// <summary>For each parameter, the solver of the design that is a step away in it.</summary>
    public virtual Func<DesignSolver>[] Neighbours(double[] values, double[] steps, RunOptions run) =>
        [.. steps.Select((step, k) => (Func<DesignSolver>)(() => At(Moved(values, k, step), run)))];

    /// <summary>A model of one design's S over a band, from solves of its own choosing.</summary>
    public virtual BandFit Fit(double[] values, FrequencyBand band, FitOptions options, RunOptions run) =>
        BandFit.FromSolver(At(values, run).Sweep, ports, band, options, run with { Threads = 1 });

    /// <summary>The family around a design, over some of the parameters.</summary>
    public virtual Family FamilyOver(
        double[] values, ParameterRange[] ranges, FrequencyBand band, FamilyOptions options, RunOptions run)
    {
        int[] slots = [.. ranges.Select(range => Array.IndexOf(names, range.Name))];
        int width = ranges.Length + 1, entries = ports * ports;
        void Solve(ReadOnlySpan<double> points, Span<Complex> s)
        {
            for (int i = 0; i < points.Length / width; i++)
            {
                double[] design = [.. values];
                for (int k = 0; k < slots.Length; k++)
                    design[slots[k]] = points[i * width + k];
                Build(design).Sweep([points[(i + 1) * width - 1]], s.Slice(i * entries, entries));
            }
        }

        return Family.FromSolver(Solve, ports, band, ranges, options, run);
    }

    public string Place(double[] values) =>
        string.Join(", ", names.Zip(values, (name, value) => Invariant($"{name} = {value:g6}")));

    protected static double[] Moved(double[] values, int k, double step) =>
        [.. values[..k], values[k] + step, .. values[(k + 1)..]];

    protected abstract DesignSolver Build(double[] values);
}
