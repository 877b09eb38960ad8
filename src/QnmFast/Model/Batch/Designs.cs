namespace QnmFast;

/// <summary>The designs of one call to a batch, laid end to end.</summary>
internal readonly ref struct Designs
{
    /// <summary>Checks the lengths against the batch and the number of statuses.</summary>
    public Designs(
        DesignBatch batch,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        Span<SolveStatus> status)
    {
        ArgumentNullException.ThrowIfNull(batch);
        MMatrixBatch.CheckDesigns(poles, couplings, batch.Modes, batch.Ports, status.Length);
        Batch = batch;
        Poles = poles;
        Couplings = couplings;
        Status = status;
    }

    public DesignBatch Batch { get; }

    public ReadOnlySpan<Complex> Poles { get; }

    /// <summary>Empty for lossless designs.</summary>
    public ReadOnlySpan<Complex> LossyPoles { get; private init; }

    public ReadOnlySpan<Complex> Couplings { get; }

    public Span<SolveStatus> Status { get; }

    public Designs WithLoss(ReadOnlySpan<Complex> lossyPoles)
    {
        ModeChecks.CheckLength(lossyPoles.Length, Poles.Length, nameof(lossyPoles), "one per pole");
        Extent.Of<SolveStatus>(Status, "status").KeepClearOf(Extent.Of(lossyPoles));
        return this with { LossyPoles = lossyPoles };
    }

    /// <summary>An output must have its length, and share no memory with the designs or their statuses.</summary>
    public Extent CheckOutput<T>(
        Span<T> output,
        long length,
        string layout,
        [CallerArgumentExpression(nameof(output))] string name = "")
        where T : unmanaged
    {
        MMatrixBatch.CheckOutput<T>(Poles, Couplings, Status, output, length, layout, name);
        Extent extent = Extent.Of<T>(output, name);
        extent.KeepClearOf(Extent.Of(LossyPoles, "lossyPoles"));
        return extent;
    }
}
