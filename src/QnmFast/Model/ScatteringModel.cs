namespace QnmFast;

/// <summary>
/// The scattering matrix of a <see cref="ModeSet"/>: S(f) = E·(C + Σₙ Rₙ/(f − wₙ))·E, with the residues that make it
/// unitary (Eq. 7 of Benzaouia et al.) or those of a general set, and the port delays E = diag exp(2πi·f·τ).
/// Immutable and thread-safe.
/// </summary>
public sealed partial class ScatteringModel
{
    /// <summary>
    /// Past this many weights (256 MB) a lossless model takes the product form, which needs no table.
    /// </summary>
    private const long LargestTable = 8 << 20;

    private readonly Complex[] poles;
    private readonly Entry[] entries, sweptEntries;
    private IReadOnlyList<string>? warnings;

    /// <param name="modes">The modes.</param>
    /// <param name="expanded">The same, expanded.</param>
    /// <param name="expansion">Their residues.</param>
    /// <param name="factors">Their product form, if they have one.</param>
    /// <param name="options">The caller's overrides.</param>
    internal ScatteringModel(
        ModeSet modes,
        ExpandedModes expanded,
        PoleExpansion expansion,
        FactorTable? factors,
        ModelOptions options)
    {
        Modes = modes;
        Expansion = expansion;
        poles = [.. expansion.Poles.Select(pole => pole / expanded.Scale)];
        Complex[] direct = modes.DirectOrDefault();
        double growth = expansion.Growth();
        double perTerm = ErrorBudget.PerUnitTerm * (options.Residues == ResidueMethod.Cholesky ? growth : 1);
        double sumError = ErrorBudget.Epsilon + perTerm * expansion.PeakTermSum(ErrorBudget.PoleSumLimit / perTerm);
        ResidueError = double.IsNaN(sumError) ? double.PositiveInfinity : sumError;

        // A general model has no product form to be more exact in, so an asymmetry within its rounding is none.
        double symmetryLimit = modes.IsGeneral
            ? Math.Max(ErrorBudget.SymmetryLimit, sumError)
            : ErrorBudget.SymmetryLimit;
        IsSymmetric = Ports == 1 || (DirectMatrix.Asymmetry(direct, Ports) <= 8 * ErrorBudget.Epsilon
            && expansion.PeakAsymmetry(symmetryLimit) <= symmetryLimit);
        entries = Entry.All(Ports, IsSymmetric);

        bool sumSuits =
            sumError <= ErrorBudget.PoleSumLimit && (long)entries.Length * expansion.TermCount <= LargestTable;
        Kernel = options.Kernel != SweepKernel.Auto ? options.Kernel
            : sumSuits || factors is null ? SweepKernel.PoleSum
            : SweepKernel.ProductForm;
        ErrorEstimate = Kernel == SweepKernel.PoleSum ? ResidueError : ErrorBudget.ProductForm(poles.Length);
        if (double.IsInfinity(ErrorEstimate))
            throw new NumericalException(
                "The modes overlap so much that their residues overflow; "
                + "only the lossless product form can hold them.");
        string remedy = factors is not null ? "The product form avoids them."
            : modes.IsGeneral ? "Its terms are large, and cancel."
            : "Only a lossless model can avoid them.";
        double tolerable = expansion.Band is null ? ErrorBudget.WarningLimit : ErrorBudget.FittedWarningLimit;
        RoundingWarnings = ErrorEstimate <= tolerable ? [] : [IllConditioned(remedy)];
        PoleTable? table = Kernel == SweepKernel.PoleSum ? expansion.Tabulate(entries, IsSymmetric) : null;

        // The product form works a column at a time.
        sweptEntries = table is null ? entries : Entry.InOutputOrder(entries, Ports, IsSymmetric);
        VectorWidth width = Hardware.Resolve(options.Width);
        RatioTable? ratio = null;
        bool hasRatioForm = table is not null && factors is not null && IsSymmetric && Ports == 2;
        if (hasRatioForm && options is { Kernel: SweepKernel.Auto, IsSweptBriefly: false })
        {
            ratio = RatioTable.Of(expansion.Poles, new SweepPlan(Ports, width, direct) { Poles = table }, entries);
            ratio = ratio?.ErrorEstimate <= ErrorBudget.RatioLimit(sumError) ? ratio : null;
            ErrorEstimate += ratio?.ErrorEstimate ?? 0;
        }

        Plan = new SweepPlan(Ports, width, direct)
        {
            Scale = expanded.Scale,
            Delays = modes.PortDelays.ContainsAnyExcept(0) ? modes.PortDelays.ToArray() : null,
            Poles = table,
            Ratio = ratio,
            Factors = factors,
            UsesPanels = options.InterpolateFarPoles && table?.Count >= Panels.FewestTerms,
        };
    }

    /// <summary>The modes that this model was built from.</summary>
    public ModeSet Modes { get; }

    /// <summary>The number of ports.</summary>
    public int Ports => Modes.Ports;

    /// <summary>The kernel that sweeps take; never <see cref="SweepKernel.Auto"/>.</summary>
    public SweepKernel Kernel { get; }

    /// <summary>The vector width that sweeps take; never <see cref="VectorWidth.Auto"/>.</summary>
    public VectorWidth Width => Plan.Width;

    /// <summary>
    /// Whether S = Sᵗ to rounding, in which case sweeps compute one triangle and the two are equal to the bit.
    /// </summary>
    public bool IsSymmetric { get; }

    /// <summary>
    /// An estimate of the largest rounding error in a swept entry of S. It says nothing of modes left out.
    /// </summary>
    public double ErrorEstimate { get; }

    /// <summary>
    /// The same for an S summed from <see cref="GetResidue"/>; far larger when modes overlap heavily.
    /// </summary>
    public double ResidueError { get; }

    /// <summary>Reasons to doubt this model's numbers; usually none.</summary>
    /// <remarks>With lossy poles, the first call looks for gain in every line.</remarks>
    public IReadOnlyList<string> Warnings =>
        warnings ??= Diagnostic.AsLines([.. RoundingWarnings, .. SpuriousGain.Warnings(this)]);

    /// <summary>
    /// Every pole of S, lossy if the modes are: by rising lossless frequency, each mirror after its mode.
    /// </summary>
    public ReadOnlySpan<Complex> Poles => poles;

    internal Diagnostic[] RoundingWarnings { get; }

    /// <summary>Reasons to doubt S at some frequencies: they may lie outside the modes' band.</summary>
    public IReadOnlyList<string> GridWarnings(ReadOnlySpan<double> frequencies) =>
        Modes.Band is { } band && !band.ContainsAll(frequencies) ? Diagnostic.AsLines(OutsideBand(band)) : [];

    internal static Diagnostic OutsideBand(FrequencyBand band) =>
        new(Doubt.OutsideBand, $"The table holds from {band} only; outside that band, its S is not the device's.");

    private Diagnostic IllConditioned(string remedy) => new(
        Doubt.IllConditioned,
        $"The modes overlap so much that the residues are ill-conditioned: "
        + $"S may be wrong by {ErrorEstimate:g2}. {remedy}");

    internal PoleExpansion Expansion { get; }

    internal SweepPlan Plan { get; }

    /// <summary>Builds the model of the modes as they stand. It never tunes: see <see cref="Reciprocity"/>.</summary>
    /// <exception cref="NumericalException">The chosen method cannot hold modes that overlap this much.</exception>
    public static ScatteringModel Create(ModeSet modes, ModelOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(modes);
        options ??= new ModelOptions();
        if (!Enum.IsDefined(options.Kernel) || !Enum.IsDefined(options.Residues))
            throw new ArgumentException(
                "The kernel or the residue method is not one of those defined.", nameof(options));
        bool lossless = modes.LossyPoles.IsEmpty && !modes.IsGeneral;
        if (!lossless && options.Kernel == SweepKernel.ProductForm)
            throw new ArgumentException(
                "The product form is unitary, so it cannot hold lossy poles or a general set.",
                nameof(options));

        var expanded = new ExpandedModes(modes);
        if (modes.IsGeneral)
        {
            // Nothing is solved for, so no residue method adds its error.
            PoleExpansion given = PoleExpansion.FromInputCouplings(expanded, modes);
            return new ScatteringModel(
                modes, expanded, given, factors: null, options with { Residues = ResidueMethod.Schur });
        }

        int ports = modes.Ports;
        Complex[] directions = new Complex[expanded.Couplings.Length], k = new Complex[directions.Length];
        bool schur = options.Residues == ResidueMethod.Schur;
        IProgress<double>? progress = options.Run?.Progress;
        CancellationToken cancellation = options.Run?.Cancellation ?? default;
        VectorWidth width = Hardware.Resolve(options.Width);
        SchurRecursion.Solve(
            expanded.Poles, expanded.Couplings, ports, directions, schur ? k : [], width, progress, cancellation);
        if (!Array.TrueForAll(directions, Complex.IsFinite))
            throw new NumericalException("Some modes are indistinguishable in double precision, so M is singular.");
        if (!schur && !DenseMMatrix.Solve(Lapack.Provider, expanded.Poles, expanded.Couplings, ports, k))
            throw new NumericalException(
                "The modes overlap too much for a dense Cholesky solve of M; use the Schur recursion.");

        FactorTable? factors = lossless ? new FactorTable(expanded.Count, ports) { Count = expanded.Count } : null;
        for (int n = 0; n < factors?.Count; n++)
            factors.Set(n, expanded.Poles[n], directions.AsSpan(n * ports, ports));
        var model =
            new ScatteringModel(modes, expanded, PoleExpansion.FromSolution(expanded, k, modes), factors, options);
        progress?.Report(1);
        return model;
    }

    /// <summary>Writes the residue Rₙ at <c>Poles[pole]</c>, row by row, without the port delays.</summary>
    public void GetResidue(int pole, Span<Complex> residue)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)pole, (uint)poles.Length, nameof(pole));
        ModeChecks.CheckLength(residue.Length, Ports * Ports, nameof(residue), "ports × ports");
        for (int i = 0; i < residue.Length; i++)
            residue[i] = Expansion.Residue(pole, i / Ports, i % Ports) / Plan.Scale;
    }

    /// <summary>Writes S at one complex frequency, row by row.</summary>
    /// <exception cref="ArgumentException">The frequency is a pole, or is not finite.</exception>
    public void Evaluate(Complex frequency, Span<Complex> s)
    {
        ModeChecks.CheckLength(s.Length, Ports * Ports, nameof(s), "ports × ports");
        if (!Complex.IsFinite(frequency) || poles.AsSpan().Contains(frequency))
            throw new ArgumentException(Invariant($"S is not finite at {frequency}."), nameof(frequency));
        Span<Complex> column = stackalloc Complex[Ports];
        for (int q = 0; q < Ports; q++)
        {
            EvaluateColumn(frequency, q, column);
            for (int p = 0; p < Ports; p++)
                s[p * Ports + q] =
                    column[p] * Complex.Exp(
                        frequency * new Complex(0, Math.Tau * (Modes.PortDelays[p] + Modes.PortDelays[q])));
        }
    }

    /// <summary>One column of S, without the port delays.</summary>
    internal void EvaluateColumn(Complex frequency, int input, Span<Complex> column)
    {
        Complex scaled = frequency * Plan.Scale;
        for (int p = 0; p < Ports; p++)
            column[p] = Plan.Direct[p * Ports + input];
        Plan.Factors?.Apply(scaled, column);
        for (int n = 0; Plan.Factors is null && n < poles.Length; n++)
            ComplexVector.AddScaled(
                Expansion.Left(n), Expansion.Right(n)[input] / (scaled - Expansion.Poles[n]), column);
    }
}
