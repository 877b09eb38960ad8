using System.Collections.Concurrent;

namespace QnmFast.Structures;

/// <summary>A structure's <see cref="QnmFast.Family"/>, solved at one discretization over its whole box.</summary>
public sealed class StructureFamily
{
    /// <summary>A box in which more lines than this cross the band would take longer than solving directly.</summary>
    private const int MostLines = 200;

    /// <summary>Only cutoffs within this share of the band's width of it are worth a series.</summary>
    private const double CutoffReach = 0.25;

    private readonly Structure nominal;
    private readonly IReadOnlyList<ParameterRange> parameters;
    private readonly FrequencyBand band;
    private readonly Truncation? frozen;
    private readonly ConcurrentDictionary<string, Diagnostic> doubts = new();
    private readonly int ports;

    private StructureFamily(
        Structure structure,
        FrequencyBand band,
        IReadOnlyList<ParameterRange> parameters,
        SolverOptions solving,
        FamilyOptions options,
        RunOptions run)
    {
        (nominal, this.band, this.parameters) = (structure, band, parameters);
        Family.Check(parameters, band, options);
        Structure[] probes = [.. Probes().Select(At)];
        CheckSize(probes);

        // The ends of the ranges may need more harmonics than the middle, and all of it gets the most.
        DirectSolver[] plans =
            [.. probes.Select(probe => DirectSolver.ForBand(probe, band, solving, run with { Progress = null }))];
        DirectSolver finest = plans.MaxBy(plan => plan.Harmonics)!;
        Harmonics = finest.Harmonics;
        ports = finest.Ports;
        if (plans.Any(plan => plan.Ports != ports))
            throw new ArgumentException("The far side closes within these ranges; split them there.");
        frozen = probes[0].IsCrossed ? new Truncation(new UnitCell(probes[0]), Harmonics / 2) : null;

        options = options with { Cutoffs = [.. options.Cutoffs, .. Cutoffs(probes)] };
        Family = Family.FromSolver(Solve, ports, band, parameters, options, run);
        Notes = Diagnostic.Join(
            Family.Notes,
            Harmonics > 1 ? Diagnostic.Note(Remark.Method, $"Every solve had {Harmonics} harmonics.") : [],
            finest.Notes);
        IEnumerable<Diagnostic> ofPlans = plans.SelectMany(plan => Diagnostic.Of(plan.Warnings));
        Warnings = Diagnostic.AsLines(
            [.. ofPlans.Concat(doubts.Values).DistinctBy(each => each.Code), .. Diagnostic.Of(Family.Warnings)]);
    }

    /// <summary>The family.</summary>
    public Family Family { get; }

    /// <summary>The Fourier harmonics of every solve; 1 for a stack.</summary>
    public int Harmonics { get; }

    /// <summary>What was found and assumed, in words.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Reasons to doubt the family, from the solver and the fit.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Chooses the harmonics for the whole box, finds its cutoffs, and builds the family.</summary>
    /// <param name="structure">The structure.</param>
    /// <param name="band">Positive frequencies.</param>
    /// <param name="parameters">Some of its <see cref="Structure.Parameters"/>, with their ranges.</param>
    /// <param name="solving">How finely it is solved.</param>
    /// <param name="options">The family's accuracy and its limit on solves.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    public static StructureFamily Of(
        Structure structure,
        FrequencyBand band,
        IReadOnlyList<ParameterRange> parameters,
        SolverOptions? solving = null,
        FamilyOptions? options = null,
        RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(structure);
        if (band.From < 0)
            throw new ArgumentException("A structure's family has no negative frequencies.");
        return new(structure, band, parameters, solving ?? new(), options ?? new(), run ?? new() { Threads = 1 });
    }

    private Structure At(double[] values) =>
        nominal.With(parameters.Zip(values, (range, value) => (range.Name, value)));

    /// <summary>The middle, and every corner; or with many parameters, two pairs of opposite ones.</summary>
    private IEnumerable<double[]> Probes()
    {
        const int Alternating = 0b01010101;
        int last = (1 << parameters.Count) - 1;
        double[] Corner(int bits) => [.. parameters.Select((range, k) => (bits >> k & 1) == 0 ? range.From : range.To)];
        IEnumerable<int> corners = new[] { 0, last, last & Alternating, last & ~Alternating }.Distinct();
        return [[.. parameters.Select(range => (range.From + range.To) / 2)], .. corners.Select(Corner)];
    }

    /// <summary>A line appears for each half wavelength that the optical thickness gains.</summary>
    private void CheckSize(Structure[] probes)
    {
        double most = probes.Max(probe => 2 * band.To * probe.At(band.To).OpticalThickness);
        double least = probes.Min(probe => 2 * band.From * probe.At(band.To).OpticalThickness);
        if (most - least > MostLines)
        {
            throw new ArgumentException(
                Invariant($"About {most - least:f0} lines pass through this band and these ranges, ")
                + $"and a family takes {MostLines}. Narrow them, or solve directly.");
        }
    }

    /// <summary>The orders that graze an outer medium near the band, each as a function of the parameters.</summary>
    private IEnumerable<Func<double[], double>> Cutoffs(Structure[] probes)
    {
        if (!Array.TrueForAll(probes, probe => probe.IsGrating))
            return [];
        double reach = CutoffReach * band.Width;
        bool IsNear(GrazingOrder order)
        {
            double[] at = Array.ConvertAll(probes, order.Cutoff);
            return at.All(double.IsFinite) && at.Min() < band.To + reach && at.Max() > band.From - reach;
        }

        return GrazingOrder.Near(probes, band).Where(IsNear)
            .Select(order => (Func<double[], double>)(values => order.Cutoff(At(values))));
    }

    /// <summary>Points with the same parameters share one solver.</summary>
    private void Solve(ReadOnlySpan<double> points, Span<Complex> s)
    {
        int width = parameters.Count + 1, entries = ports * ports;
        DirectSolver? solver = null;
        for (int i = 0; i < points.Length / width; i++)
        {
            ReadOnlySpan<double> values = points.Slice(i * width, width - 1);
            if (solver is null || !values.SequenceEqual(points.Slice((i - 1) * width, width - 1)))
            {
                Structure design = At([.. values]);
                solver = new DirectSolver(design, band, () => Discretization.Of(design, Harmonics, frozen));
            }

            solver.Sweep([points[i * width + width - 1]], s.Slice(i * entries, entries), ports, run: null);
            foreach (Diagnostic doubt in Diagnostic.Of(solver.SolveWarnings))
                doubts.TryAdd(doubt.Code, doubt);
        }
    }
}
