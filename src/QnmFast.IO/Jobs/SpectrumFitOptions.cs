namespace QnmFast.IO;

/// <summary>What a <see cref="SpectrumFit"/> is told. A setting that only one method has chooses that method.</summary>
public sealed record SpectrumFitOptions
{
    /// <summary>The method.</summary>
    public FitMethod Method { get; init; }

    /// <summary>The band; by default, the range of the data.</summary>
    public TypedRange Range { get; init; } = new();

    /// <summary>The error in S at which to stop: the rms of least squares, or else the largest.</summary>
    public double? Accuracy { get; init; }

    /// <summary>For interpolation: where a diffraction order or a waveguide's mode starts to carry power.</summary>
    public IReadOnlyList<SpectralValue> Cutoffs { get; init; } = [];

    /// <summary>For <see cref="SpectrumFit.Next"/>: the samples after which it asks for no more.</summary>
    public int? MaxSolves { get; init; }

    /// <summary>The settings of least squares, but for its band and its accuracy.</summary>
    public MeasuredFitOptions LeastSquares { get; init; } = new();

    /// <summary>For least squares: how the resonances were measured.</summary>
    public ResonatorSetup? Resonator { get; init; }

    /// <summary>As <see cref="DataFitOptions.ForCircuit"/>; by default, with references and no accuracy.</summary>
    public bool? ForCircuit { get; init; }
}
