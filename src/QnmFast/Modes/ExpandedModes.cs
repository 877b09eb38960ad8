namespace QnmFast;

/// <summary>
/// Every pole of a <see cref="ModeSet"/> as the solvers take it: by rising frequency with each mirror after its mode,
/// the couplings of unit length, and frequencies times a power of two that brings the largest pole near 1. So nothing
/// downstream depends on the input's order, scales or unit.
/// </summary>
internal sealed class ExpandedModes
{
    public ExpandedModes(ModeSet modes)
    {
        Ports = modes.Ports;
        Scale = ScaleFor([.. modes.Poles, .. modes.LossyPoles]);
        Position = new int[modes.Count];
        HasMirror = [.. Enumerable.Range(0, modes.Count).Select(n => modes.Mirror && !modes.IsOnAxis(n))];
        Poles = new Complex[modes.Count + HasMirror.AsSpan().Count(true)];
        LossyPoles = new Complex[Count];
        Couplings = new Complex[Count * Ports];
        int next = 0;
        foreach (int n in
            Enumerable.Range(0, modes.Count).OrderBy(n => (modes.Poles[n].Real, -modes.Poles[n].Imaginary)))
        {
            Position[n] = next;
            Poles[next] = modes.Poles[n] * Scale;
            LossyPoles[next] = (modes.LossyPoles.IsEmpty ? modes.Poles : modes.LossyPoles)[n] * Scale;
            ComplexVector.Unit(modes.CouplingsOf(n)).CopyTo(Couplings, next * Ports);
            if (HasMirror[n])
                Mirrors.Follow(next++, Poles, LossyPoles, Couplings, Ports);
            next++;
        }
    }

    public int Ports { get; }

    public int Count => Poles.Length;

    /// <summary>What the caller's frequencies are multiplied by.</summary>
    public double Scale { get; }

    public Complex[] Poles { get; }

    /// <summary>The same as <see cref="Poles"/> for a lossless set.</summary>
    public Complex[] LossyPoles { get; }

    public Complex[] Couplings { get; }

    /// <summary>Where each listed mode stands here.</summary>
    public int[] Position { get; }

    /// <summary>Whether each listed mode is followed here by its mirror.</summary>
    public bool[] HasMirror { get; }

    /// <summary>A power of two, so that scaling by it rounds nothing.</summary>
    public static double ScaleFor(ReadOnlySpan<Complex> poles)
    {
        double largest = 0;
        foreach (Complex pole in poles)
            largest = double.MaxNative(double.MaxNative(Math.Abs(pole.Real), Math.Abs(pole.Imaginary)), largest);
        return largest > 0 && double.IsFinite(largest) ? Math.ScaleB(1, -Math.ILogB(largest)) : 1;
    }
}
