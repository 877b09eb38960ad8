namespace QnmFast.Studies.Design;

/// <summary>Descends from one start after another, until one meets the target.</summary>
/// <param name="space">The device and its bounds.</param>
/// <param name="target">The target.</param>
/// <param name="options">What to settle for, and how many starts to try.</param>
/// <param name="onStep">Hears that a descent has made a step.</param>
internal sealed class DesignSearch(DesignSpace space, DesignTarget target, DesignOptions options, Action onStep)
{
    /// <summary>A start that leaves the modes' residual over this has other modes, which no polish mends.</summary>
    private const double Hopeless = 0.25;

    /// <summary>A smaller residual may be the device's loss, but not if a bound holds the design back.</summary>
    private const double HopelessOnBound = 0.06;

    /// <summary>A miss of up to so many times the one that would do may be the best that the device allows.</summary>
    private const double NearMiss = 5;

    /// <summary>It is taken to be, once another start ends within this factor of it.</summary>
    private const double SameMiss = 1.1;

    /// <summary>Most designs are found within so many starts. Those that are not may need a richer sketch.</summary>
    private const int ThriftyStarts = 6;

    private readonly Polish polish = new(space, target, options);
    private (double[] Unknowns, double Residual)? nearest;

    private enum Route
    {
        Spectrum,
        Lines,
        Modes,
        FlippedModes,
    }

    /// <summary>The best design that has been judged.</summary>
    public Candidate? Best { get; private set; }

    /// <summary>The most promising one that has not.</summary>
    public double[]? Unjudged { get; private set; }

    /// <summary>How the design that was handed to <see cref="Refine"/> stood.</summary>
    public Candidate? Unrefined { get; private set; }

    public int StartsTried { get; private set; }

    public bool IsQuick => space.Device.IsQuick;

    /// <summary>The wrong fringe may meet a curve within its noise, so a quick device tries every start.</summary>
    private bool IsExhaustive =>
        IsQuick && target is { Lines: null, Demands: [CurveDemand] } && space.Ranges.Length <= RandomStarts.Few;

    public void Run(double[] start)
    {
        Route[] routes = Routes();
        IEnumerable<double[]> others = RandomStarts.Around(start, space, options, Distance);
        IEnumerable<(double[], Route)> attempts = routes.Select(route => (start, route))
            .Concat(others.Select((other, i) => (other, routes[i % routes.Length])));
        foreach ((double[] from, Route route) in attempts)
        {
            StartsTried++;
            Candidate? rival = Best;
            if (Attempt(from, route) is not { } reached)
                continue;
            bool isLimit = !IsQuick && from != start && rival is not null && AreTheSameNearMiss(reached, rival);
            if (IsExhaustive ? reached.Miss < Roundoff.Typed : reached.IsMet || isLimit)
                return;
        }

        if (nearest is { } unpolished && Best?.IsMet != true)
            Keep(polish.From(unpolished.Unknowns, Polishing));
    }

    /// <summary>Goes on from a design that another discretization gave. One that was far off is only judged.</summary>
    /// <remarks>The coarse device's Jacobians nearly always serve, at a small share of the cost.</remarks>
    public void Refine(Candidate coarse, DesignSpace searched)
    {
        if (!coarse.IsMet && !(coarse.Miss < Hopeless))
        {
            Unrefined = Keep(polish.Judge(coarse.Unknowns));
            return;
        }

        var guided = new Polish(space, target, options) { Guide = searched };
        Keep(guided.From(coarse.Unknowns, Polishing, onStart: judged => Unrefined = Keep(judged)));
        bool IsWorse() => !Best!.IsMet && (coarse.IsMet || Best.Miss > SameMiss * coarse.Miss);
        if (IsWorse())
            Keep(polish.From(Best!.Unknowns, Polishing));
        if (IsWorse() && target.Lines is not null)
            Attempt(coarse.Unknowns, Routes()[0]);
    }

    /// <summary>Judges one more design, even after a cancellation.</summary>
    public void JudgeRegardless(double[] unknowns)
    {
        var uncancelled = new DesignSpace(space.Device, space.Ranges, space.Run with { Cancellation = default });
        Keep(new Polish(uncancelled, target, options).Judge(unknowns));
    }

    private Route[] Routes()
    {
        if (target.Lines is not { } lines)
            return [Route.Spectrum];
        bool hasSigns = lines.Poles.Length > 1 && space.Device.Ports > 1;
        Route[] byModes = hasSigns ? [Route.Modes, Route.FlippedModes] : [Route.Modes];
        if (!LineMatch.Suits(lines))
            return byModes;
        return lines.Poles.Length == 1 ? [Route.Lines] : [.. byModes, Route.Lines];
    }

    /// <summary>Null if the modes were missed, and the design was not polished.</summary>
    private Candidate? Attempt(double[] start, Route route)
    {
        if (target.Lines is not { } lines)
            return Keep(polish.From(start, Polishing));
        double[] near = route == Route.Lines ? new LineMatch(space, lines, options).From(start, Pairing) : start;
        Residuals matched = Matcher(lines).From(near, route == Route.FlippedModes, Matching);
        double residual = Math.Sqrt(matched.Cost);
        if (residual <= (DesignSpace.BoundsHit(matched.Unknowns).Any() ? HopelessOnBound : Hopeless))
            return Keep(polish.FromMatched(matched.Unknowns, Polishing));
        if (!(nearest?.Residual <= residual))
            nearest = (matched.Unknowns, residual);
        Unjudged = nearest.Value.Unknowns;
        return null;
    }

    private ModeMatch Matcher(TargetLines lines)
    {
        bool isThrifty = !IsQuick && StartsTried <= ThriftyStarts;
        return new ModeMatch(space, lines, options, isThrifty ? Sketch.SlopingBackground : Sketch.CurvedBackground);
    }

    /// <summary>How far a start is from the target, by the first stage that would take it on.</summary>
    private double Distance(double[] unknowns) => target.Lines switch
    {
        null => polish.Judge(unknowns).Miss,
        var lines when LineMatch.Suits(lines) && !IsQuick => 0,
        var lines => Matcher(lines).Cost(unknowns),
    };

    private bool AreTheSameNearMiss(Candidate one, Candidate other) =>
        Math.Max(one.Miss, other.Miss) < Math.Min(NearMiss * options.Within, SameMiss * Math.Min(one.Miss, other.Miss));

    private void Pairing(Residuals point) => Step(point, isPromising: nearest is null);

    private void Matching(Residuals point) => Step(point, isPromising: !(nearest?.Residual <= Math.Sqrt(point.Cost)));

    private void Polishing(Residuals point) => Step(point, isPromising: true);

    private void Step(Residuals point, bool isPromising)
    {
        Unjudged = isPromising ? point.Unknowns : Unjudged;
        onStep();
    }

    private Candidate Keep(Candidate candidate)
    {
        Best = Best is null || candidate.IsBetterThan(Best) ? candidate : Best;
        return candidate;
    }
}
