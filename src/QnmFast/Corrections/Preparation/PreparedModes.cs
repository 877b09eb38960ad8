namespace QnmFast;

/// <summary>
/// An eigensolver's table, made ready for a model: completed or tuned, and then given a passive loss. The command line,
/// C and Python all take this way.
/// </summary>
public sealed class PreparedModes
{
    private readonly List<Diagnostic> notes = [];
    private readonly List<Diagnostic> warnings = [];

    private PreparedModes(ModeSet modes, PreparationOptions options, RunOptions? run)
    {
        Tuning = MakeSymmetric(modes, options, run);
        Symmetric = Tuning?.Modes ?? modes;
        Symmetric = options.MovePlanes?.Invoke(Symmetric) ?? Symmetric;
        Modes = Symmetric;
        if (!TakesPassiveLoss(Symmetric, options))
            return;
        PassiveResult passive = PassiveLoss.Apply(Symmetric, run is null ? null : run with { Progress = null });
        warnings.AddRange(Diagnostic.Of(passive.Warnings));
        Modes = passive.Modes;
    }

    /// <summary>The modes to make a model of. With passive loss they are in the general form.</summary>
    public ModeSet Modes { get; }

    /// <summary>The modes before their loss entered: the table's own in their order, and then any added ones.</summary>
    public ModeSet Symmetric { get; }

    /// <summary>The tuning, or that at the end of the completion; null if there was neither.</summary>
    public TuningResult? Tuning { get; }

    /// <summary>What was done, in words.</summary>
    public IReadOnlyList<string> Notes => Diagnostic.AsLines(notes);

    /// <summary>Reasons to doubt the result.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.AsLines(warnings);

    /// <summary>Prepares a table.</summary>
    /// <param name="modes">The modes, as the eigensolver gave them.</param>
    /// <param name="options">The steps; by default, completion and passive loss where they apply.</param>
    /// <param name="run">Cancellation and progress.</param>
    /// <exception cref="ArgumentException">The options contradict each other, or cannot be applied.</exception>
    public static PreparedModes Of(ModeSet modes, PreparationOptions? options = null, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(modes);
        options ??= new PreparationOptions();
        if (!Enum.IsDefined(options.Symmetry) || !Enum.IsDefined(options.Loss))
            throw new ArgumentException("A step of the preparation is not a known one.");
        bool completes = options.Symmetry is SymmetryStep.Complete or SymmetryStep.CompleteIfReciprocal;
        if (options.Samples is not null && !completes)
            throw new ArgumentException("--samples completes a table, so it does not go with another method.");
        return new PreparedModes(modes, options, run);
    }

    private static string Changes(TuningResult result)
    {
        double turn = result.Angles.DefaultIfEmpty().Max();
        string turned = Invariant($"couplings turned by {turn:g2} rad at most");
        IEnumerable<string> delays = result.Modes.PortDelays.ToArray().Select(delay => Invariant($"{delay:g4}"));
        return result.Modes.PortDelays.ContainsAnyExcept(0)
            ? $"{turned}; port delays {string.Join(", ", delays)}"
            : turned;
    }

    private TuningResult? MakeSymmetric(ModeSet modes, PreparationOptions options, RunOptions? run)
    {
        bool applies = options.IsReciprocal && !modes.IsGeneral;
        return options.Symmetry switch
        {
            SymmetryStep.Complete => Complete(modes, options.Samples, run),
            SymmetryStep.CompleteIfReciprocal when applies || options.Samples is not null =>
                Complete(modes, options.Samples, run),
            SymmetryStep.Tune => Tune(modes, options.Tuning, run),
            SymmetryStep.TuneIfReciprocal when applies => Tune(modes, options.Tuning, run),
            _ => null,
        };
    }

    private TuningResult Tune(ModeSet modes, TuningMethod method, RunOptions? run)
    {
        TuningResult result = Reciprocity.TuneWith(modes, new() { Method = method, AcceptBest = true, Run = run });
        string name = new([.. method.ToString().Select(char.ToLowerInvariant)]);
        if (result.TotalAngle > 0 || result.Iterations > 0)
            notes.Add(Remark.Corrected, $"Tuned for reciprocity ({name}): {Changes(result)}.");
        warnings.AddRange(Diagnostic.Of(result.Warnings));
        return result;
    }

    private TuningResult Complete(ModeSet modes, DirectSamples? samples, RunOptions? run)
    {
        CompletionResult result = Completion.Complete(modes, samples, run);
        string changes = Changes(result.Tuning);
        string against = samples is null
            ? ""
            : Invariant($" against {samples.Frequencies.Length} sample(s), missed by {result.SampleError:g2} rms");
        if (result.Fallback is { } reason)
            notes.Add(
                Remark.Corrected,
                $"The table is not completed, since {reason}. Tuned for reciprocity (auto): {changes}.");
        else if (samples is not null || result.AddedModes > 0)
            notes.Add(Remark.Corrected, $"Completed with {result.AddedModes} broad mode(s){against}: {changes}.");
        warnings.AddRange(Diagnostic.Of(result.Warnings));
        return result.Tuning;
    }

    private bool TakesPassiveLoss(ModeSet modes, PreparationOptions options)
    {
        if (modes.LossyPoles.IsEmpty || options.Loss == LossStep.Paper)
            return false;
        if (options.Loss == LossStep.Passive || options.Symmetry == SymmetryStep.None)
            return options.Loss == LossStep.Passive;

        bool isTooLarge = modes.Count * (modes.Mirror ? 2 : 1) > PassiveLoss.MaxPoles;
        string? obstacle = modes.HasGain ? "some lossy poles have gain"
            : isTooLarge ? Invariant($"passive loss takes at most {PassiveLoss.MaxPoles} poles")
            : null;
        if (obstacle is null)
            warnings.AddRange(new LossBalance(modes).Doubts());
        else
            notes.Add(Remark.Method, $"The paper's formula for loss is used, since {obstacle}.");
        return obstacle is null;
    }
}
