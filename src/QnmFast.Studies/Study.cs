using QnmFast.Structures;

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
    private FamilyMeasures? onFamily;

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
        foreach (Measure measure in this.measures)
            measure.CheckFor((subject as StructureSubject)?.Nominal);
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

    /// <summary>How its designs are solved, in words.</summary>
    public string Method => onFamily is null ? Subject.Method : $"{onFamily.Method} Any outside it is solved directly.";

    /// <summary>The subject's, but for that of diffraction if orders are measured.</summary>
    public IReadOnlyList<string> Warnings => Array.TrueForAll(measures, measure => measure.FollowsFromS)
        ? Subject.Warnings
        : Diagnostic.AsLines(StrayPower.Omitted(Diagnostic.Of(Subject.Warnings)));

    /// <summary>The designs that a thread takes at once.</summary>
    public int BlockLength => onFamily is null ? Subject.BlockLength : FamilyMeasures.BlockLength;

    /// <summary>Whether designs are solved directly, where a family would be ten times as quick.</summary>
    public bool WouldGainByFamily
    {
        get
        {
            // A family's solves, and the seconds of its fits, grow by about these factors with each parameter.
            const double SolvesPerParameter = 1.7, FitsPerParameter = 2.5, SecondsPerDesign = 1e-5;
            int count = variations.Length;
            if (onFamily is not null || Subject is not StructureSubject direct || count is 0 or > Family.MaxParameters)
                return false;
            if (direct.Nominal.IsIncoherent || !Array.TrueForAll(measures, measure => measure.FollowsFromS))
                return false;
            double building = 100 * Math.Pow(SolvesPerParameter, count) * direct.SolveTime
                + 0.1 * Math.Pow(FitsPerParameter, count);
            double directly = direct.SolveTime * Designs * Subject.Grid.Length;
            return Subject.Band.Width > 0 && directly > 10 * (building + SecondsPerDesign * Designs);
        }
    }

    /// <summary>The family of a structure's study, over the range that its draws reach.</summary>
    /// <param name="options">Its accuracy and its limit on solves.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    public StructureFamily BuildFamily(FamilyOptions? options = null, RunOptions? run = null)
    {
        // The draws of a larger study are not all looked at. One in this many then lies outside.
        const int MostDrawn = 1_000_000;
        if (Subject is not StructureSubject direct)
            throw new ArgumentException("Only a study of a structure has a family.");
        Array.ForEach(measures, measure => measure.CheckFor(structure: null));
        (double Least, double Most) Reach(Variation variation, int column)
        {
            IEnumerable<int> designs = Enumerable.Range(0, (int)Math.Min(Designs, MostDrawn));
            IEnumerable<double> draws = designs.Select(design => variation.Draw(seed, design, column));
            double[] values = [.. variation.Values.Count > 0 ? variation.Values : draws];
            return (values.Min(), values.Max());
        }

        var reaches = variations.Select((each, v) => (each.Parameter.Name, Ends: Reach(each, v)))
            .ToLookup(r => r.Ends.Least < r.Ends.Most);
        Structure start = direct.Nominal.With(reaches[false].Select(each => (each.Name, each.Ends.Least)));
        ParameterRange[] ranges = [.. reaches[true].Select(r => new ParameterRange(r.Name, r.Ends.Least, r.Ends.Most))];
        return StructureFamily.Of(start, Family.BandHolding(Subject.Band), ranges, direct.Options, options, run);
    }

    /// <summary>The same study, with each design that a family holds measured on it.</summary>
    /// <param name="family">The family of the subject over every parameter that takes more than one value.</param>
    public Study On(Family family)
    {
        ArgumentNullException.ThrowIfNull(family);
        Array.ForEach(measures, measure => measure.CheckFor(structure: null));
        bool Moves(Variation each) =>
            each.Values.Count == 0 ? each.Spread > 0 && Designs > 1 : each.Values.Distinct().Count() > 1;
        IEnumerable<string> moving = variations.Where(Moves).Select(each => each.Parameter.Name);
        if (moving.Except(family.Parameters.Select(range => range.Name)).FirstOrDefault() is { } lacking)
            throw new ArgumentException($"The study varies {lacking}, and the family does not.");
        if (family.Ports != Subject.Ports)
            throw new ArgumentException($"The family has {family.Ports} port(s), and the study {Subject.Ports}.");
        var study = (Study)MemberwiseClone();
        study.onFamily = new FamilyMeasures(family, Subject);
        return study;
    }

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
        run.ForBlocks(count, BlockLength, (from, to) => RunBlock(first + from, results.AsSpan(from..to)));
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
        if (onFamily is null)
            Subject.MeasureAll(block, measures, byMeasure, failures);
        else
            onFamily.MeasureAll(block, measures, byMeasure, failures);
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
