namespace QnmFast;

/// <summary>What stays fixed while couplings are tuned: the poles with their mirrors, and the background.</summary>
internal sealed class TuningSpace
{
    private readonly Complex[] direct;

    public TuningSpace(ModeSet modes, CancellationToken cancellation = default)
    {
        var expanded = new ExpandedModes(modes.Lossless());
        Ports = modes.Ports;
        Poles = expanded.Poles;
        Scale = expanded.Scale;
        Position = expanded.Position;
        HasMirror = expanded.HasMirror;
        OnAxis = [.. Enumerable.Range(0, modes.Count).Select(modes.IsOnAxis)];
        direct = modes.Direct.ToArray();
        Cancellation = cancellation;
    }

    private TuningSpace(TuningSpace other, Complex[] poles)
    {
        Ports = other.Ports;
        Poles = poles;
        Scale = other.Scale;
        Position = other.Position;
        HasMirror = other.HasMirror;
        OnAxis = other.OnAxis;
        direct = other.direct;
        Cancellation = other.Cancellation;
    }

    public int Ports { get; }

    /// <summary>The number of listed modes.</summary>
    public int Count => Position.Length;

    /// <summary>Every pole, as an <see cref="ExpandedModes"/> orders and scales them.</summary>
    public Complex[] Poles { get; }

    public double Scale { get; }

    public int[] Position { get; }

    public bool[] HasMirror { get; }

    public bool[] OnAxis { get; }

    public CancellationToken Cancellation { get; }

    public Complex PoleOf(int mode) => Poles[Position[mode]];

    /// <summary>The same modes with every decay multiplied by a factor.</summary>
    public TuningSpace Narrowed(double factor) =>
        new(this, Array.ConvertAll(Poles, pole => new Complex(pole.Real, pole.Imaginary * factor)));

    /// <summary>Writes −Cᵗk, which is k itself for the usual background.</summary>
    [MethodImpl(Hot)]
    public void ThroughBackground(ReadOnlySpan<Complex> k, Span<Complex> through)
    {
        if (direct.Length == 0)
        {
            k.CopyTo(through);
            return;
        }

        through.Clear();
        for (int p = 0; p < Ports; p++)
            ComplexVector.AddScaled(direct.AsSpan(p * Ports, Ports), -k[p], through);
    }
}
