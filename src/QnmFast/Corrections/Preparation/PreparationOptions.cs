namespace QnmFast;

/// <summary>How a table's S is made symmetric.</summary>
public enum SymmetryStep
{
    /// <summary>By <see cref="Completion"/>, unless the device is not reciprocal or the table is general.</summary>
    CompleteIfReciprocal,

    /// <summary>Not at all.</summary>
    None,

    /// <summary>By <see cref="Completion"/>, whatever the table says.</summary>
    Complete,

    /// <summary>By tuning, which adds no mode, whatever the table says.</summary>
    Tune,

    /// <summary>By tuning, unless the device is not reciprocal or the table is general.</summary>
    TuneIfReciprocal,
}

/// <summary>How a table's lossy poles enter S.</summary>
public enum LossStep
{
    /// <summary>Passive, unless the table has gain, is too large, or is to be left asymmetric.</summary>
    Auto,

    /// <summary>By <see cref="PassiveLoss"/>, which removes any gain.</summary>
    Passive,

    /// <summary>By the paper's formula, which moves the poles and keeps the residues.</summary>
    Paper,
}

/// <summary>What <see cref="PreparedModes.Of"/> does. The defaults are those of the command line's sweep.</summary>
public sealed record PreparationOptions
{
    /// <summary>Corrects nothing, as <see cref="ScatteringModel.Create"/> does.</summary>
    public static PreparationOptions AsWritten { get; } = new() { Symmetry = SymmetryStep.None, Loss = LossStep.Paper };

    /// <summary>Tunes, and keeps the paper's formula, as a study does by default.</summary>
    public static PreparationOptions Tuned { get; } =
        new() { Symmetry = SymmetryStep.TuneIfReciprocal, Loss = LossStep.Paper };

    /// <summary>How S is made symmetric.</summary>
    public SymmetryStep Symmetry { get; init; }

    /// <summary>What tuning keeps small.</summary>
    public TuningMethod Tuning { get; init; }

    /// <summary>How lossy poles enter.</summary>
    public LossStep Loss { get; init; }

    /// <summary>What the table says of its device.</summary>
    public bool IsReciprocal { get; init; } = true;

    /// <summary>Direct data to complete the table against, whatever it says of its device.</summary>
    public DirectSamples? Samples { get; init; }

    /// <summary>Moves the reference planes of the symmetric modes, before their loss enters.</summary>
    public Func<ModeSet, ModeSet>? MovePlanes { get; init; }
}
