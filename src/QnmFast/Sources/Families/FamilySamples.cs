using QnmFast.Families;

namespace QnmFast;

/// <summary>
/// Solves of one device over its parameters. A family adds each one as it comes, and starts from those that are here,
/// so none is lost if its solver fails or it is cancelled. It serves one family at a time.
/// </summary>
public sealed class FamilySamples
{
    private readonly List<FamilySample> samples = [];

    /// <summary>No samples yet.</summary>
    public FamilySamples(int parameters, int ports)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(parameters);
        ModeChecks.CheckPorts(ports);
        (Parameters, Ports) = (parameters, ports);
    }

    /// <summary>The number of parameters.</summary>
    public int Parameters { get; }

    /// <summary>The number of ports.</summary>
    public int Ports { get; }

    /// <summary>The number of samples.</summary>
    public int Count => samples.Count;

    internal IReadOnlyList<FamilySample> All => samples;

    /// <summary>Adds samples.</summary>
    /// <param name="points">For each, its parameters and then its frequency.</param>
    /// <param name="s">S at each, row by row, in exp(−iωt).</param>
    /// <exception cref="ArgumentException">A length is wrong, or a number is not finite.</exception>
    public void Add(ReadOnlySpan<double> points, ReadOnlySpan<Complex> s)
    {
        int width = Parameters + 1, count = points.Length / width;
        ModeChecks.CheckLength(points.Length, (long)count * width, nameof(points), "points × (parameters + 1)");
        ModeChecks.CheckLength(s.Length, (long)count * Ports * Ports, nameof(s), "points × entries");
        FamilySample[] added =
            [.. points.ToArray().Chunk(width).Zip(s.ToArray().Chunk(Ports * Ports), (p, z) => new FamilySample(p, z))];
        if (Array.Find(added, sample => !sample.IsFinite) is { } bad)
            throw new ArgumentException($"The sample at {bad.Place} is not finite.");
        samples.AddRange(added);
    }

    /// <summary>One sample's parameters, and then its frequency.</summary>
    public ReadOnlySpan<double> Point(int index) => samples[index].Point;

    /// <summary>One sample's S, row by row.</summary>
    public ReadOnlySpan<Complex> S(int index) => samples[index].S;

    internal void Add(FamilySample sample) => samples.Add(sample);
}
