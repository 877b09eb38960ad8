namespace QnmFast;

/// <summary>How a model evaluates S on the real axis.</summary>
public enum SweepKernel
{
    /// <summary>
    /// The pole sum if its estimated error is small enough, else the product form. A lossless, reciprocal two-port may
    /// get its pole sum as a ratio of real sums, which is faster and as exact.
    /// </summary>
    Auto,

    /// <summary>A sum over poles and residues: the faster, but its terms cancel when modes overlap.</summary>
    PoleSum,

    /// <summary>A product of unitary rank-one factors: accurate at any overlap, for lossless models only.</summary>
    ProductForm,
}

/// <summary>How a model finds its residues, Kᵗ = M⁻¹D†.</summary>
public enum ResidueMethod
{
    /// <summary>The generalized Schur recursion: O(N²P), with an error that grows as √cond M.</summary>
    Schur,

    /// <summary>LAPACK's Cholesky on the dense M: O(N³), with an error that grows as cond M.</summary>
    Cholesky,
}

/// <summary>Overrides for the choices that <see cref="ScatteringModel.Create"/> makes by itself.</summary>
public sealed record ModelOptions
{
    /// <summary>The sweep kernel.</summary>
    public SweepKernel Kernel { get; init; }

    /// <summary>The route to the residues.</summary>
    public ResidueMethod Residues { get; init; }

    /// <summary>
    /// Whether a sweep on a dense, sorted grid may interpolate the far poles, at no cost in accuracy.
    /// </summary>
    public bool InterpolateFarPoles { get; init; } = true;

    /// <summary>The vector width.</summary>
    public VectorWidth Width { get; init; }

    /// <summary>Cancellation and progress, for a model of thousands of modes. Building takes one thread.</summary>
    public RunOptions? Run { get; init; }

    /// <summary>
    /// For a model that is looked at in a few points only, which would not repay a <see cref="RatioTable"/>.
    /// </summary>
    internal bool IsSweptBriefly { get; init; }
}
