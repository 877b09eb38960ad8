using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>What a command needs of a structure's model.</summary>
internal sealed record ModelRequest
{
    /// <summary>The band in a given unit, for a command that has frequencies of its own.</summary>
    public Func<string, FrequencyBand?>? Band { get; init; }

    /// <summary>The data that the model will be held against, whose unit a structure then takes.</summary>
    public DirectData? Data { get; init; }

    /// <summary>Whether a table for each piece of the band will do, which is quicker and has no limit.</summary>
    public bool InPieces { get; init; }
}

/// <summary>A file's table, or a structure's: one, or one for each piece of its band.</summary>
internal sealed record LoadedTables(ModeTable[] Tables)
{
    /// <summary>After a contour search, holds a model against the structure.</summary>
    public Action<ScatteringModel>? Verify { get; init; }

    /// <summary>After a fit, its error in S; otherwise zero.</summary>
    public double Error { get; init; }

    /// <summary>After a fit, the solver that it was made from.</summary>
    public DirectSolver? Solver { get; init; }

    public bool IsFitted => Error > 0;
}
