namespace QnmFast;

/// <summary>How one item of a batch ended.</summary>
public enum SolveStatus
{
    /// <summary>The result's estimated relative error is under 1e-6, and usually near rounding.</summary>
    Ok,

    /// <summary>The result is written, but M is so ill-conditioned that it may have fewer than six digits.</summary>
    IllConditioned,

    /// <summary>M is singular to working precision, as when a mode is repeated. The result is NaN.</summary>
    Singular,

    /// <summary>
    /// A number is not finite, a decay is not positive, or a mode couples to no port. The result is NaN.
    /// </summary>
    InvalidInput,
}

/// <summary>How a batch solves with M.</summary>
public enum SolveMethod
{
    /// <summary>
    /// The Schur recursion: at no measured size is another method faster by more than noise, or more accurate.
    /// </summary>
    Auto,

    /// <summary>The O(N²P) Schur recursion: one design per lane when small, lanes along the modes when large.</summary>
    Schur,

    /// <summary>Cholesky on the dense M with one design per lane, up to order 512.</summary>
    Cholesky,

    /// <summary>The LAPACK provider's Cholesky on each design in turn. This one allocates.</summary>
    Lapack,
}

/// <summary>Overrides for <see cref="MMatrixBatch"/>.</summary>
public sealed record BatchOptions
{
    /// <summary>The method.</summary>
    public SolveMethod Method { get; init; }

    /// <summary>The vector width.</summary>
    public VectorWidth Width { get; init; }

    /// <summary>Threads, cancellation and progress; null for the calling thread.</summary>
    public RunOptions? Run { get; init; }
}
