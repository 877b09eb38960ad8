namespace QnmFast.Fitting;

/// <summary>A window's fit, and those of its poles that are resonances.</summary>
/// <param name="Fit">The fit.</param>
/// <param name="Lines">The resonances, each with its place among the poles.</param>
/// <param name="IsCountInDoubt">Whether one line more or less would do nearly as well.</param>
internal sealed record FittedWindow(LineFit Fit, (int Index, Resonance Line)[] Lines, bool IsCountInDoubt)
{
    public bool WantsMore { get; init; }

    public FittedWindow Keeping(Func<Resonance, bool> keeps) =>
        this with { Lines = Array.FindAll(Lines, each => keeps(each.Line)) };

    public IEnumerable<KnownLine> Known => Lines.Select(line => Fit.Known(line.Index));
}

/// <summary>Finds every line of some traces: each alone where it can be, and together where lines overlap.</summary>
/// <remarks>
/// Each seed is fitted twice in a window of its own, the second time without its neighbours' tails. Windows that want
/// another line are widened, joined, and grown. So a comb takes a time in proportion to its lines.
/// </remarks>
internal sealed class LineSearch(LineData data, RunOptions run)
{
    /// <summary>A window's reach in decays: as a rule, and where a neighbour is near; and in points.</summary>
    private const double Reach = 10, LeastReach = 3;
    private const int FewestBeside = 10;

    /// <summary>The lines to each side whose tails are taken out. Those of the others are smooth.</summary>
    private const int Neighbours = 3;

    /// <summary>With more seeds than this the data is a comb, and is never fitted as a whole.</summary>
    private const int FewSeeds = 16;

    /// <summary>The largest error of a resonance's decay, as a share of it; and of one that may be ripple.</summary>
    private const double Loosest = 0.3, LoosestIfWeak = 0.05;

    /// <summary>A ripple's circles have up to this share of the level.</summary>
    private const double Ripple = 0.25;

    private readonly LineRefinement refinement = new(run.Cancellation);
    private readonly LineData[] segments = data.Segments();

    public List<FittedWindow> Run()
    {
        if (segments.Length > 1)
        {
            RunOptions each = run with { Threads = 1, Progress = null };
            return [.. Map(segments.Length, k => new LineSearch(segments[k], each).Run()).SelectMany(found => found)];
        }

        if (data.Traces.Length == 0)
            return [];
        Complex[] seeds = [.. LineDetector.Find(data.Frequencies, data.Traces).Select(seed => seed.Pole)];
        if (seeds.Length == 0 || (seeds.Length <= FewSeeds && data.Traces.Length > 1 && !AreFarApart(seeds)))
            return [Together(.., seeds, known: [])];

        KnownLine[] rough = Map(seeds.Length, k => Rough(seeds, k));
        Array.Sort(rough, (a, b) => a.Pole.Real.CompareTo(b.Pole.Real));
        rough = [.. rough.Where((line, k) => k == 0 || !AreTwins(line.Pole, rough[k - 1].Pole))];
        Complex[] poles = [.. rough.Select(line => line.Pole)];
        FittedWindow[] alone = Map(poles.Length, k => Alone(Around(poles, k), poles[k], Beside(rough, k, k)));
        (int First, int Last)[] groups = [.. Groups(alone, poles)];
        List<FittedWindow> found = [.. Map(groups.Length, g => Joined(groups[g], alone, rough))];
        return seeds.Length > FewSeeds ? WithoutTwins(found) : WithBroadLines(WithoutTwins(found));
    }

    /// <summary>So many lines: the surest of a comb, or else the best model of the band with that many.</summary>
    public List<FittedWindow> Run(int count)
    {
        List<FittedWindow> found = Run();
        Resonance[] lines = [.. found.SelectMany(window => window.Lines).Select(each => each.Line)];
        Resonance[] kept = [.. lines.OrderBy(line => line.DecayError / line.Decay).Take(count)];
        bool areApart = lines.All(line => !line.Overlaps);
        bool hasNoWholeModel = count > LineRules.MostLines || segments.Length > 1;
        if (lines.Length == count || hasNoWholeModel || (lines.Length > count && areApart))
            return [.. found.Select(each => each.Keeping(kept.Contains))];

        var window = new Window(data, .., [], kept.Select(line => line.Decay).DefaultIfEmpty().Min());
        GrownFit grown = new LineGrowth(window, refinement).Exactly(Start([.. kept.Select(line => line.Pole)]), count);
        var errors = new LineErrors(grown);
        Complex[] poles = errors.Fit.Poles;
        IEnumerable<int> inside = Enumerable.Range(0, poles.Length).Where(n => data.Band.Contains(poles[n].Real));
        return [new FittedWindow(errors.Fit, [.. inside.Select(n => (n, errors.Of(n)))], IsCountInDoubt: false)];
    }

    private T[] Map<T>(int count, Func<int, T> work)
    {
        var results = new T[count];
        (count > FewSeeds ? run : run with { Threads = 1 }).ForBlocks(count, FewSeeds, (first, end) =>
        {
            for (int k = first; k < end; k++)
                results[k] = work(k);
        });
        return results;
    }

    /// <summary>Whether lines fill so little of a long sweep that their own windows are much the quicker way.</summary>
    private bool AreFarApart(Complex[] seeds) =>
        data.Points > 4096 && seeds.Sum(seed => -2 * Reach * seed.Imaginary) < data.Band.Width / 4;

    private static bool AreTwins(Complex a, Complex b) => PoleCandidates.Overlap(a, b) > 0.8;

    private static KnownLine[] Beside(KnownLine[] lines, int first, int last) =>
        [.. lines[Math.Max(0, first - Neighbours)..first], .. lines.Skip(last + 1).Take(Neighbours)];

    /// <summary>A line's window, which ends halfway to a neighbour if it can.</summary>
    private Range Around(Complex[] poles, int k)
    {
        (double center, double decay) = (poles[k].Real, -poles[k].Imaginary);
        double Toward(int other)
        {
            bool exists = other >= 0 && other < poles.Length;
            double halfway = exists ? Math.Abs(poles[other].Real - center) / 2 : double.MaxValue;
            return Math.Clamp(halfway, LeastReach * decay, Reach * decay);
        }

        return Stretch(center - Toward(k - 1), center + Toward(k + 1), center, center);
    }

    private Range Stretch(double from, double to, double firstLine, double lastLine)
    {
        int first = Math.Min(data.IndexAt(from), data.IndexAt(firstLine) - FewestBeside);
        int end = Math.Max(data.IndexAt(to), data.IndexAt(lastLine) + FewestBeside);
        return Math.Max(0, first)..Math.Min(data.Points, end);
    }

    private LineModel Start(params Complex[] poles) => new(poles, new double[data.Traces.Length]);

    /// <summary>A first fit of a seed. One that runs away is kept as it was, with no height.</summary>
    private KnownLine Rough(Complex[] seeds, int k)
    {
        var window = new Window(data, Around(seeds, k), [], -seeds[k].Imaginary, isRough: true);
        LineFit fit = refinement.Run(window, Start(seeds[k]) with { Degree = 1 }, steps: 6, enough: 0.3);
        (Complex seed, Complex pole) = (seeds[k], fit.Poles[0]);
        bool hasStayed = PoleCandidates.Overlap(pole, seed) > 0.3 || pole.Imaginary > seed.Imaginary;
        return hasStayed && window.Band.Contains(pole.Real) ? fit.Known(0) : new(seed, new Complex[data.Traces.Length]);
    }

    private FittedWindow Alone(Range points, Complex pole, KnownLine[] known)
    {
        var growth = new LineGrowth(new Window(data, points, known, -pole.Imaginary), refinement);
        return Judged(growth.From(growth.Refined(Start(pole)), mostLines: 1));
    }

    /// <summary>Runs of seeds that have to be fitted together, and single ones.</summary>
    private static IEnumerable<(int First, int Last)> Groups(FittedWindow[] alone, Complex[] poles)
    {
        bool AreTied(int k)
        {
            double distance = poles[k + 1].Real - poles[k].Real, decays = -poles[k].Imaginary - poles[k + 1].Imaginary;
            return distance < (alone[k].WantsMore || alone[k + 1].WantsMore ? Reach : LeastReach / 2) * decays;
        }

        for (int first = 0, last = 0; first < poles.Length; first = ++last)
        {
            while (last + 1 < poles.Length && last - first < LineRules.MostLines / 4 && AreTied(last))
                last++;
            yield return (first, last);
        }
    }

    /// <summary>Grows a group's lines in a window that is widened for as long as they reach beyond it.</summary>
    private FittedWindow Joined((int First, int Last) group, FittedWindow[] alone, KnownLine[] rough)
    {
        (int first, int last) = group;
        if (first == last && !alone[first].WantsMore)
            return alone[first];
        KnownLine[] known = Beside(rough, first, last);

        // In a comb, a window ends halfway to the next group.
        double? Before(int k) => rough.Length > FewSeeds && k > 0 && k < rough.Length
            ? (rough[k - 1].Pole.Real + rough[k].Pole.Real) / 2
            : null;
        (double lowest, double highest) = (Before(first) ?? double.MinValue, Before(last + 1) ?? double.MaxValue);
        Range Holding(Complex[] lines) => Stretch(
            Math.Max(lowest, lines.Min(pole => pole.Real + 1.5 * Reach * pole.Imaginary)),
            Math.Min(highest, lines.Max(pole => pole.Real - 1.5 * Reach * pole.Imaginary)),
            lines.Min(pole => pole.Real),
            lines.Max(pole => pole.Real));

        Complex[] poles = [.. rough[first..(last + 1)].Select(line => line.Pole)];
        FittedWindow? fitted = null;
        for (Range points = Holding(poles); fitted is null || Length(points) > 1.5 * Length(fitted.Fit.Window.Points);)
        {
            fitted = Together(points, poles, known);
            poles = [.. fitted.Fit.Poles.Where(pole => data.Band.Contains(pole.Real))];
            points = poles.Length > 0 ? Holding(poles) : points;
        }

        return fitted;
    }

    private int Length(Range points) => points.GetOffsetAndLength(data.Points).Length;

    private FittedWindow Together(Range points, Complex[] seeds, KnownLine[] known)
    {
        double narrowest = seeds.Select(seed => -seed.Imaginary).DefaultIfEmpty(data.Band.Width / 32).Min();
        var window = new Window(data, points, known, narrowest);
        var growth = new LineGrowth(window, refinement);
        LineFit fit = growth.Refined(Start([.. seeds.Take(window.Count / 4)]));

        // Lines that fill the band turn the phase as a cable would, so a short cable may have been no cable.
        double[] undone = window.NoCables;
        GrownFit grown = growth.From(fit, LineRules.MostLines);
        if (seeds.Length == 0 && undone.Max(Math.Abs) is > 0.1 and < Math.Tau)
        {
            var start = new LineFit(window, fit.Model with { Turns = undone });
            GrownFit other = growth.From(start, LineRules.MostLines);

            // Schwarz's criterion.
            double Cost(LineFit each) =>
                each.Squares * Math.Pow(window.Count, (double)each.Unknowns / window.Count / undone.Length);
            grown = Cost(other.Best) < Cost(grown.Best) ? other : grown;
        }

        return Judged(grown);
    }

    /// <summary>Keeps the poles that lie in the band, are well fixed, and stay put when the baseline changes.</summary>
    private FittedWindow Judged(GrownFit grown)
    {
        var errors = new LineErrors(grown);
        (LineFit fit, Window window) = (errors.Fit, errors.Fit.Window);
        List<(int, Resonance)> lines = [];
        bool isInDoubt = grown.IsCountInDoubt;
        foreach ((int n, Complex pole) in fit.Poles.Index())
        {
            if (!window.Band.Contains(pole.Real) || -pole.Imaginary > Math.Min(window.Band.Width, Math.Abs(pole.Real)))
                continue;
            bool isBroad = -pole.Imaginary > window.Band.Width / Reach;
            if (fit.IsCorrection(n))
                continue;

            // A lone pole that explains everything may be a shallow line, even where a baseline would do too.
            LineGrowth? growth = isBroad ? new(window, refinement) : null;
            bool IsLone() => fit.Poles.Length == 1 && growth?.Plain(fit) is not null;
            if (growth?.IsBaseline(fit, n) == true)
            {
                isInDoubt |= IsLone();
                continue;
            }

            Resonance line = errors.Of(n);
            bool isWeak = fit.Tallest(n) < Ripple * window.Level;
            bool mayBeRipple = isWeak && (isBroad || fit.Model.Neighbours(pole) > 1);
            double moved = isBroad && errors.Smoother is { } smoother ? (smoother.Poles[n] - pole).Magnitude : 0;
            if (Math.Max(line.DecayError, moved) < (mayBeRipple ? LoosestIfWeak : Loosest) * line.Decay)
                lines.Add((n, line));
            else
                isInDoubt |= IsLone() || (!isBroad && !isWeak && fit.IsSystematic);
        }

        return new FittedWindow(fit, [.. lines], isInDoubt) { WantsMore = grown.WantsMore };
    }

    /// <summary>Two windows may have found one line. The fit with more lines keeps it, or else the first.</summary>
    private static List<FittedWindow> WithoutTwins(List<FittedWindow> windows)
    {
        for (int k = 0; k < windows.Count; k++)
        {
            for (int j = Math.Max(0, k - Neighbours); j < k; j++)
            {
                (int keeper, int loser) = windows[k].Lines.Length > windows[j].Lines.Length ? (k, j) : (j, k);
                bool IsTwin(Resonance line) =>
                    windows[keeper].Lines.Any(kept => AreTwins(kept.Line.Pole, line.Pole));
                windows[loser] = windows[loser].Keeping(line => !IsTwin(line));
            }
        }

        return windows;
    }

    /// <summary>Looks at the whole band for lines that are too broad to have given a seed.</summary>
    private List<FittedWindow> WithBroadLines(List<FittedWindow> windows)
    {
        if (windows.Exists(window => 2 * Length(window.Fit.Window.Points) > data.Points && window.Lines.Length > 0))
            return windows;
        FittedWindow whole = Together(.., [], [.. windows.SelectMany(window => window.Known)]);
        bool IsNew(Resonance line) =>
            !windows.Exists(window => window.Lines.Any(each => LineModel.Overlap(each.Line.Pole, line.Pole)));
        return [.. windows, whole.Keeping(IsNew) with { IsCountInDoubt = false }];
    }
}
