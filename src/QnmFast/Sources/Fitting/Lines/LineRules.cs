namespace QnmFast.Fitting;

/// <summary>When a window's data has earned a richer model.</summary>
internal sealed class LineRules(Window window)
{
    /// <summary>The most lines that are fitted together.</summary>
    public const int MostLines = 40;

    private const int HighestDegree = 12;

    /// <summary>An rms error, as a share of the level, under which there is nothing more to explain.</summary>
    private const double Exact = 1e-7;

    /// <summary>Solvers and calibrations are off by this share of the level.</summary>
    private const double Faint = 1.5e-3;

    /// <summary>A ripple leaves less than this share of the level, and a line that is missing more.</summary>
    private const double Plain = 0.02;

    /// <summary>The factors by which a cut in the squares is worth a doubt, is clear, and is beyond doubt.</summary>
    private const double Tempting = 3, Clear = 4, Decisive = 30;

    /// <summary>
    /// The standard deviations by which a gain has to pass that of noise, which then does so once in 20 and once in
    /// 1000 times. More baseline does no harm, but a distortion is reported.
    /// </summary>
    private const double ForBaseline = 2, ForDistortion = 6;

    /// <summary>A smooth residual has about so many independent values, however many points it has.</summary>
    private const double SmoothValues = 20;

    /// <summary>
    /// What noise would let the best of all places gain, in variances. The largest of n variables χ²₂ passes
    /// 2·(ln n + 8) once in 3000 times.
    /// </summary>
    public double Price { get; } = 4 * window.Traces.Length + 2 * (Math.Log(window.Count) + 8);

    private double MostAlike => window.Count / SmoothValues + 1;

    public bool IsExact(LineFit fit) => fit.Rms <= Exact * window.Level;

    /// <summary>Whether a residual is noise, to three standard deviations of its correlation.</summary>
    public bool IsWhite(LineFit fit) => fit.Redundancy < 1 + 6 / Math.Sqrt(2.0 * window.Count * window.Traces.Length);

    /// <summary>Whether lines are plainly missing, whatever the next one gains.</summary>
    public bool LacksLines(LineFit fit) => fit.Rms > Plain * window.Level && fit.IsSystematic && !fit.Model.IsDistorted;

    /// <summary>Whether the points can fix a model, with a third of them to spare.</summary>
    public bool HasRoom(LineModel model)
    {
        int columns = model.Degree + 1 + (model.IsDistorted || window.Data.IsPower ? 3 : 2) * model.Poles.Length;
        return 3 * columns <= 2 * window.Count && model.Poles.Length <= MostLines;
    }

    /// <summary>Only lines that are apart are resonators of their own, each with its own energy.</summary>
    public bool MayDistort(LineModel model) =>
        !model.IsDistorted
        && !window.Data.IsPower
        && model.Poles.Any(pole => window.Band.Contains(pole.Real))
        && !model.Poles.Any(model.IsCrowded);

    /// <summary>A baseline must stay smooth across the widest line, or it would take over a part of that.</summary>
    public bool AllowsBaseline(LineFit richer, LineFit fit)
    {
        const double DecaysPerDegree = 3, Least = 2;
        double widest = fit.Poles.Where(IsInside).Select(pole => -pole.Imaginary).DefaultIfEmpty().Max();
        double smooth = Math.Max(Least, window.Band.Width / (DecaysPerDegree * widest));
        bool isNeeded = Clear * Clear * richer.Squares < fit.Squares;
        int degree = richer.Model.Degree;
        return degree <= HighestDegree && (degree <= Math.Max(fit.Model.Degree, smooth) || isNeeded);
    }

    /// <summary>Whether more baseline or a distortion gains more than noise would.</summary>
    public bool Gains(LineSolution rich, LineFit plain)
    {
        int added = Math.Max(1, rich.Unknowns - plain.Unknowns);
        double chance = rich.Variance * Math.Min(rich.Redundancy, MostAlike);
        double deviations = rich.Model.IsDistorted && !plain.Model.IsDistorted ? ForDistortion : ForBaseline;
        return plain.Squares - rich.Squares > chance * (added + deviations * Math.Sqrt(2 * added));
    }

    /// <summary>Whether a fit has earned a line that another lacks.</summary>
    /// <remarks>A pole can follow some of any error, distortion or ripple. A true one does more.</remarks>
    public bool IsWorthIt(LineFit longer, LineFit shorter, Complex line)
    {
        double samplesInLine = 1 - 3 * line.Imaginary / window.SpacingAt(line.Real);
        double chance = longer.Variance * Math.Min(Math.Min(longer.Redundancy, samplesInLine), MostAlike);
        int added = Math.Max(1, longer.Poles.Length - shorter.Poles.Length);
        bool followsError = shorter.Rms < Faint * window.Level && IsInside(line) && longer.IsSystematic;
        bool followsRipple = shorter.Rms < Plain * window.Level && !IsInside(line);
        bool isSuspect = longer.Model.IsCrowded(line) && (followsError || shorter.Model.IsDistorted);
        double cut = isSuspect ? Decisive : followsRipple ? Clear : 1;
        return shorter.Squares - longer.Squares > added * Price * chance && shorter.Squares > cut * longer.Squares;
    }

    /// <summary>Whether a line that was refused came near to being kept.</summary>
    public bool WasNearlyKept(LineFit longer, LineFit shorter) =>
        MayHideMode(shorter) && IsInside(longer.Poles[^1]) && Tempting * longer.Squares < shorter.Squares;

    /// <summary>Whether one that was kept came near to being refused.</summary>
    public bool WasNearlyRefused(LineFit longer, LineFit shorter, Complex line) =>
        longer.IsSystematic
        && MayHideMode(shorter)
        && IsInside(line)
        && longer.Model.IsCrowded(line)
        && shorter.Squares < Clear * longer.Squares;

    /// <summary>Whether a pole is a line of the window, and neither beside it nor nearly as broad.</summary>
    private bool IsInside(Complex pole) => window.Band.Contains(pole.Real) && -pole.Imaginary < window.Band.Width / 8;

    private bool MayHideMode(LineFit fit) => fit.Rms > Faint / 5 * window.Level;
}
