using QnmFast.Structures;

namespace QnmFast.Studies.Design;

/// <summary>One design from start to end: its search, its refinement, its centring, and the solves of each.</summary>
internal sealed class DesignRun
{
    private const long UsualSolves = 10_000;

    /// <summary>The share of the solves at which the search ends, and then all but the last judgement.</summary>
    private const double SearchShare = 0.8, WorkShare = 0.95;

    /// <summary>How long a search will take is not known. Progress goes two thirds of its way in these steps.</summary>
    private const double UsualSteps = 60;

    private readonly DesignOptions options;
    private readonly RisingProgress progress;
    private long limit;
    private int steps;

    public DesignRun(DesignTarget target, ParameterRange[] ranges, DesignOptions? options, RunOptions? run)
    {
        ArgumentNullException.ThrowIfNull(target);
        (Target, Ranges, this.options) = (target, ranges, options ?? new DesignOptions());
        this.options.Check();
        progress = new RisingProgress(run?.Progress);
        Run = (run ?? new RunOptions { Threads = 1 }) with { Progress = null };
        Names = [.. ranges.Select(range => range.Name)];
        Report = new DesignReport(target, ranges);
        if (ranges.Length == 0)
            throw new ArgumentException("A design needs at least one parameter to vary.");
        if (Names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new ArgumentException($"{repeated} is varied twice.");
        if (IsRobust && Centring.Limited(target).Length == 0)
            throw new ArgumentException("A yield needs measures with limits, and this target has none.");
    }

    public DesignTarget Target { get; }

    public ParameterRange[] Ranges { get; }

    public RunOptions Run { get; }

    public string[] Names { get; }

    /// <summary>The designed parameters, and then any others that have tolerances.</summary>
    public string[] AllNames => [.. Names.Union(options.Tolerances.Select(each => each.Name))];

    public SolveBudget Budget { get; } = new();

    public DesignReport Report { get; }

    private bool IsRobust => options.Tolerances.Count > 0;

    private bool IsCancelled => Run.Cancellation.IsCancellationRequested;

    /// <summary>All of it, for a device with one discretization.</summary>
    /// <param name="over">Makes the device over some of its parameters.</param>
    /// <param name="nominal">The value of each that it has.</param>
    public InverseDesign Of(Func<string[], DesignDevice> over, Dictionary<string, double> nominal)
    {
        string known = string.Join(", ", nominal.Keys);
        if (Array.Find(AllNames, name => !nominal.ContainsKey(name)) is { } unknown)
            throw new ArgumentException($"There is no parameter \"{unknown}\"; they are {known}.");
        Candidate found = Search(over(Names), [.. Names.Select(name => nominal[name])]);
        return Result(Centre(over, found, nominal), structure: null);
    }

    public Candidate Search(DesignDevice device, double[] start)
    {
        Check(device, start);
        limit = options.MaxSolves ?? (device.IsQuick ? long.MaxValue : UsualSolves);
        Report.NoteStart(start);
        var space = new DesignSpace(device, Ranges, Run);
        var search = new DesignSearch(space, Target, options, Step);
        double[] first = space.Unknowns(start);
        Candidate found = Finish(search, first, SearchShare, () => search.Run(first));
        Report.Starts = search.StartsTried;
        if (found.Verdict is null && Report.Stop is null && space.FirstFailure is { } failure)
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failure);
        return found;
    }

    /// <summary>Judges a design on a finer device, and corrects it for the difference.</summary>
    public (Verdict? Before, Candidate After) Refine(DesignDevice device, DesignDevice searched, Candidate coarse)
    {
        var search = new DesignSearch(new DesignSpace(device, Ranges, Run), Target, options, Step);
        var guide = new DesignSpace(searched, Ranges, Run);
        Candidate corrected = Finish(search, coarse.Unknowns, WorkShare, () => search.Refine(coarse, guide));
        return (search.Unrefined?.Verdict, corrected);
    }

    /// <summary>The design as it is if there are no tolerances.</summary>
    public Candidate Centre(Func<string[], DesignDevice> over, Candidate found, Dictionary<string, double> nominal)
    {
        if (!IsRobust || IsCancelled)
            return found;
        var space = new DesignSpace(over(Names), Ranges, Run);
        var centring = new Centring(over(AllNames), Ranges, Target, options, Run);
        double[] start = [.. Values(found), .. AllNames[Names.Length..].Select(name => nominal[name])];
        try
        {
            Report.IsCentringCut = !Within(WorkShare, () => centring.Run(start));
        }
        catch (Exception error) when (error is ArgumentException or NumericalException)
        {
            Report.Warnings.Add(new(Doubt.DesignStopped, $"The centring for yield had to stop: {error.ForUser()}"));
        }

        Report.NoteYield(centring);
        if (centring.Centre is not { } centre)
            return found;
        Candidate centred = new(space.Unknowns(centre), Verdict: null);
        Within(1, () => centred = new Polish(space, Target, options).Judge(centred.Unknowns));
        return centred;
    }

    public double[] Values(Candidate design) => DesignSpace.Values(Ranges, design.Unknowns);

    public InverseDesign Result(Candidate design, Structure? structure)
    {
        progress.Report(1);
        return Report.Of(design, structure, Budget.Spent, IsCancelled);
    }

    /// <summary>Runs work while the solves are within a share of their limit. False if it was stopped.</summary>
    public bool Within(double share, Action work)
    {
        Budget.Limit = share == 1 ? limit : (long)(share * limit);
        try
        {
            work();
            return true;
        }
        catch (OperationCanceledException) when (IsCancelled)
        {
            Report.Stop = $"The search was interrupted";
        }
        catch (OutOfSolvesException)
        {
            Report.Stop = $"The limit of {limit} solves was reached";
        }

        return false;
    }

    private void Check(DesignDevice device, double[] start)
    {
        Target.CheckFor(device);
        if (!Array.TrueForAll(start, double.IsFinite))
            throw new ArgumentException("The values to start from must be finite.");
        if (IsRobust && !device.IsQuick && AllNames.Length > Family.MaxParameters)
        {
            throw new ArgumentException(
                $"A yield is centred on a family, which takes {Family.MaxParameters} parameters. "
                + $"Here {AllNames.Length} are varied or have tolerances.");
        }
    }

    private void Step() => progress.Report(WorkShare * (1 - Math.Exp(-++steps / UsualSteps)));

    /// <summary>A search that is stopped may be at a better design than any that it has judged.</summary>
    private Candidate Finish(DesignSearch search, double[] start, double share, Action work)
    {
        bool isWhole = Within(share, work);
        double[] unjudged = search.Unjudged ?? start;
        if (!isWhole && (!IsCancelled || search.IsQuick))
            Within(1, () => search.JudgeRegardless(unjudged));
        return search.Best is { Verdict: not null } best ? best : new Candidate(unjudged, Verdict: null);
    }
}
