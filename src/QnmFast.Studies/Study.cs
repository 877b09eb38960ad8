namespace QnmFast.Studies;

/// <summary>What a study found for one design.</summary>
/// <param name="Design">Its number, from 0.</param>
/// <param name="Parameters">The value that each variation took.</param>
/// <param name="Measures">The value of each measure; NaN if the design failed.</param>
/// <param name="Passes">Whether every measure is within its limits.</param>
/// <param name="Failure">Why the design could not be solved; null if it was.</param>
public sealed record DesignResult(
    long Design,
    IReadOnlyList<double> Parameters,
    IReadOnlyList<double> Measures,
    bool Passes,
    string? Failure);

/// <summary>
/// Many variations of one subject, each measured. A design follows from its number alone, so any share of them can be
/// run anywhere, and gives the same bits. Immutable and thread-safe.
/// </summary>
public sealed class Study
{
    /// <summary>The most designs in a study.</summary>
    public const long MaxDesigns = 1_000_000_000_000;

    private readonly Variation[] variations;
    private readonly Measure[] measures;
    private readonly long samples, seed;

    /// <summary>Plans a study. Samples count fastest, then the last grid, and the first grid slowest.</summary>
    /// <param name="subject">What is varied.</param>
    /// <param name="variations">How, each for another of its parameters.</param>
    /// <param name="measures">What is recorded.</param>
    /// <param name="samples">The random designs at each point of the grids.</param>
    /// <param name="seed">Picks the random numbers.</param>
    public Study(
        StudySubject subject,
        IEnumerable<Variation> variations,
        IEnumerable<Measure> measures,
        long samples = 1,
        long seed = 0)
    {
        ArgumentNullException.ThrowIfNull(subject);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(samples);
        Subject = subject;
        this.variations = [.. variations];
        this.measures = [.. measures];
        this.samples = samples;
        this.seed = seed;

        var unvaried = subject.Parameters.ToHashSet();
        if (Array.Find(this.variations, variation => !unvaried.Remove(variation.Parameter)) is { } stray)
            throw new ArgumentException($"{stray.Parameter.Name} is varied twice, or belongs to another subject.");
        if (this.measures.Length == 0)
            throw new ArgumentException("A study needs at least one measure.");
        double designs =
            this.variations.Aggregate((double)samples, (count, each) => count * Math.Max(1, each.Values.Count));
        if (designs > MaxDesigns)
            throw new ArgumentException(Invariant($"That is {designs:g3} designs; the limit is {MaxDesigns:g1}."));
        Designs = (long)designs;
    }

    /// <summary>What is varied.</summary>
    public StudySubject Subject { get; }

    /// <summary>How.</summary>
    public IReadOnlyList<Variation> Variations => Array.AsReadOnly(variations);

    /// <summary>What is recorded.</summary>
    public IReadOnlyList<Measure> Measures => Array.AsReadOnly(measures);

    /// <summary>The number of designs.</summary>
    public long Designs { get; }

    /// <summary>Measures every design. One that cannot be solved has a failure, and does not stop the others.</summary>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    public DesignResult[] Run(RunOptions? run = null) => Designs <= Array.MaxLength
        ? RunRange(0, (int)Designs, run)
        : throw new InvalidOperationException("The results do not fit in one array; run a range at a time.");

    /// <summary>Measures a range of designs, such as one machine's share.</summary>
    /// <param name="first">The number of the first, from 0.</param>
    /// <param name="count">How many.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    public DesignResult[] RunRange(long first, int count, RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(first);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Designs - first);
        var results = new DesignResult[count];
        run ??= new RunOptions { Threads = 1 };
        run.ForBlocks(count, Subject.BlockLength, (from, to) => RunBlock(first + from, results.AsSpan(from..to)));
        return results;
    }

    private void RunBlock(long first, Span<DesignResult> results)
    {
        double[] nominal = [.. Subject.Parameters.Select(parameter => parameter.Nominal)];
        double[][] varied = new double[results.Length][], designs = new double[results.Length][];
        for (int i = 0; i < designs.Length; i++)
        {
            varied[i] = ValuesOf(first + i);
            designs[i] = [.. nominal];
            for (int v = 0; v < variations.Length; v++)
                designs[i][variations[v].Parameter.Slot] = varied[i][v];
        }

        double[][] byMeasure = Array.ConvertAll(measures, _ => new double[designs.Length]);
        string?[] failures = new string?[designs.Length];
        var block = new DesignBlock(designs, Array.ConvertAll(variations, variation => variation.Parameter));
        Subject.MeasureAll(block, measures, byMeasure, failures);
        for (int i = 0; i < designs.Length; i++)
        {
            double[] values = new double[measures.Length];
            bool passes = true;
            for (int m = 0; m < measures.Length; m++)
            {
                values[m] = failures[i] is null ? byMeasure[m][i] : double.NaN;
                passes &= measures[m].Passes(values[m]);
            }

            results[i] = new DesignResult(first + i, varied[i], values, passes, failures[i]);
        }
    }

    private double[] ValuesOf(long design)
    {
        double[] values = new double[variations.Length];
        long point = design / samples;
        for (int v = variations.Length - 1; v >= 0; v--)
        {
            IReadOnlyList<double> grid = variations[v].Values;
            if (grid.Count == 0)
            {
                values[v] = variations[v].Draw(seed, design, v);
                continue;
            }

            values[v] = grid[(int)(point % grid.Count)];
            point /= grid.Count;
        }

        return values;
    }
}
