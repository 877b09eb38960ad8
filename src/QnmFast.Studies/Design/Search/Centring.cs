namespace QnmFast.Studies.Design;

/// <summary>Moves a design to where the most of its made copies pass the target's limits.</summary>
/// <remarks>
/// The share of fixed draws that fail is a staircase in the design. So each step is smoothed by a logistic curve in the
/// draw's margin, and the root of that chance is its residual. The draws are measured on a family around the design.
/// </remarks>
/// <param name="device">The device, over the designed parameters and then any others that have tolerances.</param>
/// <param name="bounds">The ranges of the designed ones.</param>
/// <param name="target">Measures with limits.</param>
/// <param name="options">The tolerances and the seed.</param>
/// <param name="run">Threads and cancellation.</param>
internal sealed class Centring(
    DesignDevice device, ParameterRange[] bounds, DesignTarget target, DesignOptions options, RunOptions run)
{
    /// <summary>These give a yield to 1.5%.</summary>
    public const int Draws = 1000;

    /// <summary>Where each copy is solved, the descent makes do with fewer draws, and with fewer steps.</summary>
    private const int DrawsSolved = 200, StepsOnFamily = 30, StepsSolved = 6;

    /// <summary>The first round may move a parameter by so many spreads, or by this share of its range.</summary>
    private const double Stride = 2, StrideOfRange = 0.05;

    /// <summary>One that uses this share of its stride is held back by it, and gets twice as much.</summary>
    private const double WholeStride = 0.9;

    /// <summary>A stride that doubles so often has crossed any range.</summary>
    private const int MostRounds = 5;

    /// <summary>The logistic curve's width, in standard deviations of its measure. Less leaves the steps in.</summary>
    private const double Smoothing = 0.2;

    /// <summary>With more parameters, a stack is solved sooner than its family is fitted.</summary>
    private const int MostForQuickFamily = 3;

    /// <summary>No family is confirmed by fewer solves.</summary>
    private const int FewestSolves = 100;

    private readonly Tolerance?[] tolerances =
        [.. device.Names.Select(name => options.Tolerances.FirstOrDefault(each => each.Name == name))];
    private readonly Measure[] limited = Limited(target);
    private readonly bool usesFamily =
        device is not FamilyDevice
        && device.HasModes
        && target.Measures.All(measure => measure.FollowsFromS)
        && (!device.IsQuick || device.Names.Length <= MostForQuickFamily);

    /// <summary>The yield before and after, from other draws than those that were centred.</summary>
    public (double Before, double After) Yield { get; private set; } = (double.NaN, double.NaN);

    /// <summary>The values of the best centre so far; null if none has been measured.</summary>
    public double[]? Centre { get; private set; }

    public List<Diagnostic> Warnings { get; } = [];

    private static IEnumerable<int> Checks => Enumerable.Range(Draws, Draws);

    private IEnumerable<int> Centred => Enumerable.Range(0, usesFamily ? Draws : DrawsSolved);

    /// <summary>The measures that a copy can fail. A mask that states no margin needs one of zero.</summary>
    public static Measure[] Limited(DesignTarget target)
    {
        static Measure Stated(Demand demand) =>
            demand is MaskDemand { Measure.AtLeast: null } ? demand.Measure with { AtLeast = 0 } : demand.Measure;
        return [.. target.Demands.Select(Stated).Where(measure => (measure.AtLeast ?? measure.AtMost) is not null)];
    }

    public void Run(double[] start)
    {
        double[] centre = start, strides = [.. bounds.Select((range, k) => FirstStride(range, k, start[k]))];
        for (int round = 0; round < MostRounds; round++)
        {
            (double Lowest, double Highest)[] room = [.. strides.Select((stride, k) => Room(k, centre[k], stride))];
            StudySubject subject = usesFamily ? OnFamily(centre, room) : new DeviceSubject(device, target.Grid, run);
            if (round == 0 && Passing(subject, centre) is var before)
                (Centre, Yield) = (centre, (before, before));
            double[] moved = Descend(subject, centre, room);
            double passing = Passing(subject, moved);
            if (passing >= Yield.After)
                (Centre, Yield) = (moved, Yield with { After = passing });

            bool IsHeldBack(double stride, int k) => Math.Abs(moved[k] - centre[k]) > WholeStride * stride;
            bool[] isHeldBack = [.. strides.Select(IsHeldBack)];
            if (passing == 1 || !isHeldBack.Contains(true))
                return;
            (centre, strides) = (moved, [.. strides.Select((stride, k) => isHeldBack[k] ? 2 * stride : stride)]);
        }
    }

    private static double Width(double[] values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double mean = finite.Average();
        return Math.Max(Smoothing * Math.Sqrt(finite.Average(value => Math.Pow(value - mean, 2))), Roundoff.Floor);
    }

    private double[] Descend(StudySubject subject, double[] centre, (double, double)[] room)
    {
        const double FirstDamping = 0.01, LeastGain = 1e-3;
        double[] others = centre[room.Length..];
        double[] widths = [.. Measured(subject, Copies(centre, Centred)).Select(Width)];
        double[][] At(double[] moved) => Measured(subject, Copies([.. moved, .. others], Centred));
        double[] Residuals(double[] moved) => Chances(At(moved), widths);
        var descent = new BoundedLeastSquares(Residuals, DampingSchedule.Nielsen, run.Cancellation) { Bounds = room };
        int steps = usesFamily ? StepsOnFamily : StepsSolved;
        return [.. descent.Minimize(centre[..room.Length], FirstDamping, steps, LeastGain).Unknowns, .. others];
    }

    private double FirstStride(ParameterRange range, int k, double value) =>
        Math.Max(Stride * (tolerances[k]?.SpreadAt(value) ?? 0), StrideOfRange * (range.To - range.From));

    private (double, double) Room(int k, double value, double stride) =>
        (Math.Max(bounds[k].From, value - stride), Math.Min(bounds[k].To, value + stride));

    private double[][] Copies(double[] centre, IEnumerable<int> draws)
    {
        double Made(int draw, int k) =>
            centre[k] + (tolerances[k] is { } own ? own.SpreadAt(centre[k]) * own.Deviate(options.Seed, draw, k) : 0);
        return [.. draws.Select(draw => centre.Select((_, k) => Made(draw, k)).ToArray())];
    }

    /// <summary>A family that holds every copy of every centre in the room.</summary>
    private StudySubject OnFamily(double[] centre, (double Lowest, double Highest)[] room)
    {
        double[] others = centre[room.Length..];
        double[][] low = Copies([.. room.Select(side => side.Lowest), .. others], [.. Centred, .. Checks]);
        double[][] high = Copies([.. room.Select(side => side.Highest), .. others], [.. Centred, .. Checks]);
        ParameterRange Reach(string name, int k) => new(name, low.Min(copy => copy[k]), high.Max(copy => copy[k]));

        // A family may run somewhat past its limit, so it is given half of what is left.
        SolveBudget budget = device.Budget;
        long affordable = Math.Min((budget.Limit - budget.Spent) / 2, new FamilyOptions().MaxSolves);
        if (affordable < FewestSolves)
            throw new OutOfSolvesException();
        var fitting = new FamilyOptions { MaxSolves = (int)affordable };
        FrequencyBand band = Family.BandHolding(target.Band);
        Family family = device.FamilyOver(centre, [.. device.Names.Select(Reach)], band, fitting, run);
        budget.Spend(family.Solves);
        Warnings.AddRange(Diagnostic.Of(family.Warnings));
        return StudySubject.OfFamily(family, target.Grid, centre);
    }

    /// <summary>Measure m of copy i at <c>[m][i]</c>; NaN for one that cannot be solved.</summary>
    private double[][] Measured(StudySubject subject, double[][] copies)
    {
        double[][] all = Array.ConvertAll(limited, _ => new double[copies.Length]);
        run.ForBlocks(copies.Length, (copies.Length + run.Threads - 1) / run.Threads, (first, end) =>
        {
            double[][] part = Array.ConvertAll(limited, _ => new double[end - first]);
            string?[] failures = new string?[end - first];
            subject.MeasureAll(new DesignBlock(copies[first..end], Varied: []), limited, part, failures);
            for (int m = 0; m < limited.Length; m++)
            {
                for (int i = first; i < end; i++)
                    all[m][i] = failures[i - first] is null ? part[m][i - first] : double.NaN;
            }
        });
        return all;
    }

    private double Passing(StudySubject subject, double[] centre)
    {
        double[][] values = Measured(subject, Copies(centre, Checks));
        bool Passes(int copy) => limited.Zip(values).All(each => each.First.Passes(each.Second[copy]));
        return (double)Enumerable.Range(0, Draws).Count(Passes) / Draws;
    }

    /// <summary>The root of each copy's smoothed chance to fail.</summary>
    private double[] Chances(double[][] values, double[] widths)
    {
        static double Logistic(double margin) => double.IsNaN(margin) ? 0 : 1 / (1 + Math.Exp(-margin));
        double Inside(int m, double value) =>
            (limited[m].AtLeast is { } least ? Logistic((value - least) / widths[m]) : 1)
            * (limited[m].AtMost is { } most ? Logistic((most - value) / widths[m]) : 1);
        double ToPass(int copy) => values.Select((measured, m) => Inside(m, measured[copy])).Aggregate((a, b) => a * b);
        return [.. Centred.Select(copy => Math.Sqrt(1 - ToPass(copy)))];
    }

    /// <summary>A device whose designs are solved directly.</summary>
    private sealed class DeviceSubject(DesignDevice device, double[] grid, RunOptions run) : StudySubject(grid)
    {
        public override int Ports => device.Ports;

        public override string Method => "Designs are solved directly.";

        public override int BlockLength => 1;

        private protected override DesignSolver SolverOf(double[] design, StudyParameter[] varied) =>
            device.At(design, run);
    }
}
