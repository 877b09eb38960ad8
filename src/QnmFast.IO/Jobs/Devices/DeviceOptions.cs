using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>How a <see cref="Device"/> is read and modelled. The defaults are the command line's.</summary>
public sealed record DeviceOptions
{
    /// <summary>How to read a table or a spectrum.</summary>
    public TableOptions Reading { get; init; } = new();

    /// <summary>
    /// What a table's device does away from its lines: <c>through</c>, <c>mirror</c>, or a matrix row by row.
    /// </summary>
    public string? Background { get; init; }

    /// <summary>The frequencies of a sweep or a comparison, and the band of a structure's model.</summary>
    public TypedRange Range { get; init; } = new();

    /// <summary>A structure's parameters, as <see cref="StructureFile.Set"/> takes them.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];

    /// <summary>How finely a structure is solved.</summary>
    public SolverOptions Solver { get; init; } = new();

    /// <summary>The largest error in S of a structure's fitted modes.</summary>
    public double? Accuracy { get; init; }

    /// <summary>Finds a structure's modes by the contour method, up to this frequency.</summary>
    public SpectralValue? ModesTo { get; init; }

    /// <summary>Finds them by the contour method, down to this decay.</summary>
    public SpectralValue? MaxDecay { get; init; }

    /// <summary>Whether to ignore a table's lossy poles, or a structure's loss.</summary>
    public bool Lossless { get; init; }

    /// <summary>The steps for symmetry and loss. The device supplies its reciprocity, samples and planes.</summary>
    public PreparationOptions Preparation { get; init; } = new();

    /// <summary>A file of direct samples to complete a table against.</summary>
    public string? SamplesPath { get; init; }

    /// <summary>A file of direct samples to fit the port delays to.</summary>
    public string? DelaysPath { get; init; }

    /// <summary>A delay for each port, by which its reference plane moves outward.</summary>
    public IReadOnlyList<double>? Shift { get; init; }

    /// <summary>The earlier, non-unitary formula with this λ, for comparison; null for the unitary one.</summary>
    public LambdaFit? EarlierFormula { get; init; }
}
