namespace QnmFast.Fitting;

/// <summary>
/// The search for one band's table. It asks for solves, takes them, and ends with a table or in two halves.
/// </summary>
/// <remarks>
/// It solves where the fit is most in doubt. Once the fit predicts such solves, it is held against fresh ones, one
/// inside each line, and if it passes a table is made. When progress stalls, the search measures the solver's noise,
/// once, and aims no lower than that allows.
/// </remarks>
internal sealed class PieceSearch
{
    /// <summary>
    /// How often the checks or the table may fail before the band is halved, or what there is is accepted.
    /// </summary>
    private const int MostFailures = 4;

    /// <summary>The most times that a band is halved, and that it is halved because its tables failed.</summary>
    private const int MostHalvings = 14, MostHalvingsAfterFailure = 3;

    /// <summary>The most samples of one fit.</summary>
    private const int MostSamples = 120;

    /// <summary>A fit that misses new solves by this much has not yet taken shape.</summary>
    private const double Shapeless = 0.1;

    private readonly int batchSize, halvings, halvingsAfterFailure;
    private readonly List<double> misses = [];
    private Sample[] fitted = [], checks = [];
    private Precision precision;
    private Phase phase;
    private Surrogate? fit;
    private bool noiseIsMeasured;
    private int failures;

    public PieceSearch(BandAxis axis, FitOptions options)
    {
        Axis = axis;
        batchSize = options.BatchSize;
        precision = new Precision(options.Accuracy);
        IEnumerable<double> seeds = options.Seeds.ToArray().Where(seed => seed > axis.Band.From && seed < axis.Band.To);
        Wanted = [.. Placement.Start(axis, Math.Max(Placement.FirstSolves, batchSize)).Union(seeds)];
    }

    private PieceSearch(BandAxis half, PieceSearch whole)
    {
        Axis = half;
        fitted = half.Inside(whole.Samples);
        batchSize = whole.batchSize;
        precision = whole.precision with { Rounding = 0 };
        noiseIsMeasured = whole.noiseIsMeasured;
        halvings = whole.halvings + 1;
        halvingsAfterFailure = whole.halvingsAfterFailure + (whole.failures >= MostFailures ? 1 : 0);
        double[] wanted = Placement.Start(half, fitted.Length < Placement.FirstSolves ? Placement.FirstSolves : 3);
        Wanted = [.. wanted.Except(fitted.Select(sample => sample.Frequency))];
    }

    private enum Phase
    {
        Exploring,
        MeasuringNoise,
        Checking,
    }

    public BandAxis Axis { get; }

    /// <summary>Every solve so far, by rising frequency.</summary>
    public Sample[] Samples => Sample.Sorted([.. fitted, .. checks]);

    /// <summary>The frequencies to pass to <see cref="Take"/> next.</summary>
    public double[] Wanted { get; private set; }

    /// <summary>
    /// The searches that carry on from this one: itself, its halves, or none once it has its <see cref="Result"/>.
    /// </summary>
    public PieceSearch[] Successors { get; private set; } = [];

    public FittedPiece? Result { get; private set; }

    /// <summary>Roughly how far the search has come: the share of the digits wanted that the fit has.</summary>
    public double Progress =>
        misses.Count == 0 ? 0 : Math.Clamp(Math.Log(misses[^1] + Roundoff.Floor) / Math.Log(precision.Goal), 0, 0.9);

    /// <summary>
    /// The miss at which the fit is worth checking. The solves that showed it have improved the fit a hundredfold
    /// since, as a rule.
    /// </summary>
    private double Gate => Math.Max(precision.Goal, failures == 0 ? 100 * precision.Accuracy : 0);

    private bool MayHalve =>
        halvings < MostHalvings && Axis.HasRoomForHalves
        && (failures < MostFailures || halvingsAfterFailure < MostHalvingsAfterFailure);

    private bool IsCrowded => fit!.IsFull || fitted.Length >= MostSamples;

    /// <summary>Nothing is left to try, so the next table is the last.</summary>
    private bool IsLastChance => (failures >= MostFailures || IsCrowded) && !MayHalve;

    /// <summary>The fit has taken shape, and yet four more rounds have hardly improved it.</summary>
    private bool IsStalled =>
        misses is [.., < Shapeless and var earlier, _, _, _, < Shapeless] && misses.TakeLast(4).Min() > earlier / 5;

    public void Take(Sample[] solved, CancellationToken cancellation)
    {
        Successors = [this];
        switch (phase)
        {
            case Phase.MeasuringNoise:
                (precision, noiseIsMeasured) = (precision with { Noise = NoiseLevel.Of(solved) }, true);
                fit = Surrogate.Fit(Axis, fitted, precision.Tolerance, precision.Goal);
                Continue();
                break;
            case Phase.Checking:
                checks = [.. checks, .. solved];
                Judge(cancellation);
                break;
            default:
                Explored(solved);
                break;
        }
    }

    private void Explored(Sample[] solved)
    {
        misses.Add(fit is null ? 1 : Misfit.Of(fit.At, solved).Value);
        Absorb(solved);
        bool metSpareEquations = failures == 0 && fit!.Surplus >= 2 && fit.Residual <= precision.Tolerance;
        if (misses[^1] <= Gate || metSpareEquations || IsLastChance)
            (phase, Wanted) = (Phase.Checking, Placement.Checks(fit!, checks));
        else
            Continue();
    }

    /// <summary>
    /// Ends the search, or gives the fit the checks that it missed. The others are unused, and remain checks.
    /// </summary>
    private void Judge(CancellationToken cancellation)
    {
        Surrogate fullFit = Surrogate.Fit(Axis, Samples, precision.Tolerance, precision.Goal, fit);
        precision = precision with { Rounding = fullFit.Rounding() };
        var validation = new Validation(fit!, fullFit, checks, precision);
        if (validation.Confirms || IsLastChance)
        {
            // More solves or a narrower band may yet allow an ordinary table; but not at a cutoff, where rounding is
            // what stops it.
            bool mayFallBack = IsLastChance || Axis.EndsAtCutoff;
            var piece = FittedPiece.From(validation, mayFallBack, cancellation);
            if (piece.IsGood || (piece.MeetsGoal && mayFallBack) || IsLastChance)
            {
                Result = piece;
                Successors = [];
                return;
            }
        }

        double Miss(Sample check) => Misfit.Of(fit!.At, [check]).Value;
        double allowed = Math.Min(precision.Goal, checks.Max(Miss) / 3);
        Sample[] missed = Array.FindAll(checks, check => !(Miss(check) < allowed));
        checks = [.. checks.Except(missed)];
        failures++;
        Absorb(missed);
        Continue();
    }

    private void Absorb(Sample[] samples)
    {
        fitted = Sample.Sorted([.. fitted, .. samples]);
        fit = Surrogate.Fit(Axis, fitted, precision.Tolerance, precision.Goal, fit);
        precision = precision with { Rounding = fit.Rounding() };
    }

    private void Continue()
    {
        if (!noiseIsMeasured && (IsCrowded || IsStalled || failures >= MostFailures))
        {
            phase = Phase.MeasuringNoise;
            Wanted = NoiseLevel.Probe(Axis);
        }
        else if ((IsCrowded || failures >= MostFailures) && MayHalve)
        {
            Successors = [.. Axis.Halves().Select(half => new PieceSearch(half, this))];
        }
        else
        {
            // A fit with no shape yet is several rounds from its end, so nothing is wasted by asking for more at once.
            int count = Math.Max(batchSize, misses[^1] > Shapeless ? 2 + fitted.Length / 16 : fitted.Length / 16);
            phase = Phase.Exploring;
            Wanted = Placement.Doubtful(fit!, fit!.CoarserAt, count, checks.Select(check => check.Frequency));
        }
    }
}
