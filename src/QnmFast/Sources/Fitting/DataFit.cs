namespace QnmFast;

/// <summary>How samples of S are fitted.</summary>
public enum FitMethod
{
    /// <summary>Whichever of the two suits the data; or least squares, if one of its settings is stated.</summary>
    Auto,

    /// <summary>By <see cref="MeasuredFit"/>, which suits noise and gives passive models.</summary>
    LeastSquares,

    /// <summary>By <see cref="BandFit.FromSamples"/>, which suits a few clean solves.</summary>
    Interpolation,
}

/// <summary>What a <see cref="DataFit"/> is told.</summary>
public sealed record DataFitOptions
{
    /// <summary>The method.</summary>
    public FitMethod Method { get; init; }

    /// <summary>The band to fit; by default, the range of the samples.</summary>
    public FrequencyBand? Band { get; init; }

    /// <summary>The accuracy for both methods, and the cutoffs for interpolation.</summary>
    public FitOptions Interpolation { get; init; } = new();

    /// <summary>The settings of least squares, but for its band and its accuracy.</summary>
    public MeasuredFitOptions LeastSquares { get; init; } = new();

    /// <summary>
    /// Whether a small, real and passive model is worth more than the last digit, as it is in a circuit.
    /// </summary>
    public bool ForCircuit { get; init; }

    /// <summary>The same, with the method that any setting of only one method implies.</summary>
    /// <exception cref="ArgumentException">The settings imply both.</exception>
    public DataFitOptions WithImpliedMethod()
    {
        bool forNoise = Method == FitMethod.LeastSquares || LeastSquares.StatesAnything;
        bool forSolves = Method == FitMethod.Interpolation || !Interpolation.Cutoffs.IsEmpty;
        if (forNoise && forSolves)
            throw new ArgumentException("Some options are for least squares, and some for interpolation.");
        return this with { Method = forNoise ? FitMethod.LeastSquares : forSolves ? FitMethod.Interpolation : Method };
    }
}

/// <summary>
/// One table for samples of S, by interpolation or by least squares. Exactly one of the two fits is set.
/// </summary>
public sealed class DataFit
{
    internal DataFit(BandFit interpolated) => Interpolated = interpolated;

    internal DataFit(MeasuredFit measured) => Measured = measured;

    /// <summary>The fit, if the samples were interpolated.</summary>
    public BandFit? Interpolated { get; }

    /// <summary>The fit, if it was made by least squares.</summary>
    public MeasuredFit? Measured { get; }

    /// <summary>The table.</summary>
    public ModeSet Modes => Measured?.Modes ?? Interpolated!.Tables[0];

    /// <summary>What the other method would have given, where the choice was a close one.</summary>
    public string? Note => Choice?.Message;

    /// <summary>The fit in the shape that every fit has, whichever method made it.</summary>
    public FitResult Result => (Measured?.Result ?? Interpolated!.Result).After(Choice);

    internal Diagnostic? Choice { get; init; }

    /// <summary>Fits samples.</summary>
    /// <param name="frequencies">The frequencies, in any order.</param>
    /// <param name="s">S at each in exp(−iωt), laid out as a sweep is; NaN throughout for an unknown entry.</param>
    /// <param name="ports">The number of ports.</param>
    /// <param name="options">Whatever should not be found from the data.</param>
    /// <param name="run">Cancellation and progress.</param>
    public static DataFit Of(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<Complex> s,
        int ports,
        DataFitOptions? options = null,
        RunOptions? run = null)
    {
        options ??= new DataFitOptions();
        var choice = new MethodChoice([.. frequencies], [.. s], ports, options, run);
        return options.Method switch
        {
            FitMethod.Auto when options.LeastSquares.StatesAnything => new DataFit(choice.LeastSquares()),
            FitMethod.Auto => choice.Choose(),
            FitMethod.LeastSquares => new DataFit(choice.LeastSquares()),
            FitMethod.Interpolation => new DataFit(choice.Interpolate()),
            _ => throw new ArgumentException("The method is not a known one."),
        };
    }
}
