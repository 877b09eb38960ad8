namespace QnmFast;

/// <summary>Couplings under trial, with the input couplings K that unitarity gives them.</summary>
/// <remarks>
/// The residue of mode n is Dₙ·Kₙᵗ up to a constant, with K taken through the background (−CᵗK). Sᵗ has the same poles with
/// the two vectors swapped, so D ↦ K is an involution on coupling directions, and reciprocal devices are its fixed points.
/// </remarks>
internal sealed class TuningPoint
{
    private readonly Complex[] solution;

    public TuningPoint(ModeSet modes)
    {
        (Modes, Expanded) = (modes, new ExpandedModes(modes));
        solution = new Complex[Expanded.Couplings.Length];
        SchurRecursion.Solve(Expanded.Poles, Expanded.Couplings, Ports, new Complex[solution.Length], solution, Hardware.Width);
        D = [.. Expanded.Position.Select(n => Expanded.Couplings[(n * Ports)..((n + 1) * Ports)])];
        K = [.. Expanded.Position.Select(n => ThroughBackground(solution.AsSpan(n * Ports, Ports)))];
        for (int n = 0; n < D.Length; n++)
        {
            if (modes.IsOnAxis(n))
                K[n] = [.. K[n].Select(k => new Complex(k.Real, 0))];
        }

        Mismatch = Math.Sqrt(D.Zip(K, (d, k) => Math.Pow(ComplexVector.Sine(d, k), 2)).Sum());
    }

    public ModeSet Modes { get; }

    public ExpandedModes Expanded { get; }

    public int Ports => Modes.Ports;

    /// <summary>Each listed mode's couplings, of unit length.</summary>
    public Complex[][] D { get; }

    public Complex[][] K { get; }

    /// <summary>√Σ sin² of the angles between D and K: zero exactly when S is symmetric.</summary>
    public double Mismatch { get; }

    public double Decay(int mode) => -Expanded.Poles[Expanded.Position[mode]].Imaginary;

    /// <summary>The same poles with other couplings; null if those are no valid set of modes.</summary>
    public TuningPoint? With(IEnumerable<Complex[]> couplings)
    {
        try
        {
            var point = new TuningPoint(new ModeSet(Modes.Poles, [.. couplings.SelectMany(d => d)], Ports, Modes.Options));
            return double.IsFinite(point.Mismatch) ? point : null;
        }
        catch (ModeException)
        {
            return null;
        }
    }

    /// <summary>
    /// dK of every listed mode when one mode's couplings change by δ, and its mirror's by conj δ. From M·Kᵗ = D†,
    /// dKᵗ = M⁻¹(dD† − dM·Kᵗ), where dM has one row and one column for each pole that moves.
    /// </summary>
    public Func<int, Complex[], Complex[][]> Linearize()
    {
        int order = Expanded.Count, ports = Ports;
        Complex[] poles = Expanded.Poles, inverse = new Complex[order * order];
        DenseMMatrix.InverseFromSolution(poles, solution, ports, inverse);

        void AddChange(int j, Complex[] delta, Complex[][] changes)
        {
            Complex[] ownRow = [.. delta.Select(Complex.Conjugate)], column = new Complex[order];
            for (int l = 0; l < order; l++)
            {
                column[l] = ComplexVector.Dot(Expanded.Couplings.AsSpan(l * ports, ports), delta) * DenseMMatrix.Kernel(poles[l], poles[j]);
                ComplexVector.AddScaled(solution.AsSpan(l * ports, ports), -column[l].Conjugate(), ownRow);
            }

            for (int n = 0; n < changes.Length; n++)
            {
                ReadOnlySpan<Complex> row = inverse.AsSpan(Expanded.Position[n] * order, order);
                Complex throughColumn = 0;
                for (int l = 0; l < order; l++)
                    throughColumn += row[l] * column[l];
                ComplexVector.AddScaled(ownRow, row[j], changes[n]);
                ComplexVector.AddScaled(solution.AsSpan(j * ports, ports), -throughColumn, changes[n]);
            }
        }

        return (mode, delta) =>
        {
            Complex[][] changes = [.. D.Select(_ => new Complex[ports])];
            AddChange(Expanded.Position[mode], delta, changes);
            if (Expanded.HasMirror[mode])
                AddChange(Expanded.Position[mode] + 1, [.. delta.Select(Complex.Conjugate)], changes);
            return Modes.Direct.IsEmpty ? changes : [.. changes.Select(change => ThroughBackground(change))];
        };
    }

    private Complex[] ThroughBackground(ReadOnlySpan<Complex> k)
    {
        if (Modes.Direct.IsEmpty)
            return k.ToArray();
        var through = new Complex[Ports];
        for (int p = 0; p < Ports; p++)
            ComplexVector.AddScaled(Modes.Direct.Slice(p * Ports, Ports), -k[p], through);
        return through;
    }
}
