using System.Numerics.Tensors;

namespace QnmFast;

/// <summary>
/// S(f) = C + Σₙ Leftₙ·Rightₙᵗ/(f − Polesₙ), over every pole and in the unit of an <see cref="ExpandedModes"/>.
/// </summary>
internal sealed class PoleExpansion
{
    private readonly ExpandedModes modes;
    private readonly Complex[] right;

    /// <summary>The poles that a table lists: one of each pair when mirrors fold.</summary>
    private readonly int[] terms;

    /// <summary>Takes over <paramref name="right"/>.</summary>
    public PoleExpansion(ExpandedModes modes, Complex[] right, bool folded)
    {
        this.modes = modes;
        this.right = right;
        Folded = folded;
        terms = [.. (folded ? modes.Position : Enumerable.Range(0, modes.Count)).OrderBy(n => (Poles[n].Real, n))];
        for (int mode = 0; folded && mode < modes.Position.Length; mode++)
        {
            int own = modes.Position[mode] * Ports, mirror = modes.HasMirror[mode] ? own + Ports : own;
            for (int p = 0; p < Ports; p++)
            {
                Complex mean = Folding.Mean(right[own + p], right[mirror + p]);
                right[mirror + p] = -mean.Conjugate();
                right[own + p] = mean;
            }
        }
    }

    public bool Folded { get; }

    /// <summary>Where the bounds on the sum have to hold, in this unit; null for every frequency.</summary>
    public FrequencyBand? Band { get; init; }

    public int Ports => modes.Ports;

    public int TermCount => terms.Length;

    public Complex[] Poles => modes.LossyPoles;

    public static PoleExpansion FromSolution(ExpandedModes modes, Complex[] k, ModeSet set)
    {
        var right = new Complex[k.Length];
        RightVectors(k, set.Direct, modes.Ports, right);
        return new PoleExpansion(modes, right, set.Mirror && DirectMatrix.IsReal(set.DirectOrDefault()));
    }

    /// <summary>
    /// The general form has the residues i·Dₙ·Kₙᵗ, and −conj of that at a mirror.
    /// Left has unit length, so Right takes |Dₙ|.
    /// </summary>
    public static PoleExpansion FromInputCouplings(ExpandedModes modes, ModeSet set)
    {
        int ports = set.Ports;
        var right = new Complex[modes.Couplings.Length];
        for (int n = 0; n < set.Count; n++)
        {
            double length = ComplexVector.Norm(set.CouplingsOf(n));
            int own = modes.Position[n] * ports;
            for (int q = 0; q < ports; q++)
            {
                right[own + q] = Complex.ImaginaryOne * (set.InputCouplings[n * ports + q] * length * modes.Scale);
                if (modes.HasMirror[n])
                    right[own + ports + q] = -right[own + q].Conjugate();
            }
        }

        return new PoleExpansion(modes, right, set.Mirror && DirectMatrix.IsReal(set.DirectOrDefault()))
        {
            Band = set.Band is { } band ? new FrequencyBand(band.From * modes.Scale, band.To * modes.Scale) : null,
        };
    }

    /// <summary>Eq. 7 times −C has the residues Dₙ·(−i·Kₙᵗ·C). An empty <paramref name="direct"/> is −I.</summary>
    [MethodImpl(Hot)]
    public static void RightVectors(
        ReadOnlySpan<Complex> k,
        ReadOnlySpan<Complex> direct,
        int ports,
        Span<Complex> right)
    {
        for (int i = 0; i < k.Length; i++)
            right[i] = direct.IsEmpty ? new(-k[i].Imaginary, k[i].Real) : Complex.Zero;
        for (int i = 0; !direct.IsEmpty && i < k.Length; i++)
            ComplexVector.AddScaled(
                direct.Slice(i % ports * ports, ports),
                -Complex.ImaginaryOne * k[i],
                right.Slice(i - i % ports, ports));
    }

    public bool IsOnAxis(int pole) => Folded && modes.Poles[pole].Real == 0;

    public ReadOnlySpan<Complex> Left(int pole) => modes.Couplings.AsSpan(pole * Ports, Ports);

    public ReadOnlySpan<Complex> Right(int pole) => right.AsSpan(pole * Ports, Ports);

    public Complex Residue(int pole, int row, int column) =>
        modes.Couplings[pole * Ports + row] * right[pole * Ports + column];

    /// <summary>The largest |Rₙ|/γₙ over 2, which is √(M[n,n]·M⁻¹[n,n]): about √cond M.</summary>
    public double Growth() =>
        Enumerable
            .Range(0, Poles.Length)
            .Select(n => ComplexVector.Norm(Right(n)) / (-2 * modes.Poles[n].Imaginary))
            .Append(1)
            .Aggregate(Math.Max);

    /// <summary>
    /// A bound on Σₙ |Rₙ/(f − wₙ)|, which is what cancels in the sum; refined if the quick one is over the hint.
    /// </summary>
    public double PeakTermSum(double hint) => PeakSum(n => ComplexVector.Norm(Right(n)), hint);

    /// <summary>A bound on |S − Sᵗ| from the residues; Rₙ is symmetric when its two vectors are parallel.</summary>
    public double PeakAsymmetry(double hint) => PeakSum(ResidueAsymmetry, hint);

    public PoleTable Tabulate(Entry[] entries, bool symmetric)
    {
        var table = new PoleTable(terms.Length, entries.Length);
        table.Reset(terms.Length, Folded);
        for (int term = 0; term < terms.Length; term++)
            table.SetPole(term, Poles[terms[term]]);
        foreach (Entry entry in entries)
        {
            for (int term = 0; term < terms.Length; term++)
            {
                int n = terms[term];
                Complex residue = Residue(n, entry.Row, entry.Column);
                if (symmetric)
                    residue = (residue + Residue(n, entry.Column, entry.Row)) / 2;
                table.SetResidue(term, entry.Source, Poles[n], residue * Folding.Multiplicity(Folded, IsOnAxis(n)));
            }
        }

        return table;
    }

    private double ResidueAsymmetry(int pole)
    {
        double size = ComplexVector.Norm(Right(pole));
        return size == 0 ? 0 : size * ComplexVector.Sine(Left(pole), Right(pole));
    }

    /// <summary>
    /// Σₙ sizeₙ/|f − wₙ| peaks at or next to some pole's frequency.
    /// There |f − w| ≥ max(|f − Ω|, γ), or w's distance from the band.
    /// </summary>
    private double PeakSum(Func<int, double> size, double hint)
    {
        double[] sizes = new double[Poles.Length], decays = new double[Poles.Length];
        double everywhere = 0, peak = 0;
        for (int n = 0; n < Poles.Length; n++)
        {
            sizes[n] = size(n);
            decays[n] = Band?.DistanceTo(Poles[n]) ?? -Poles[n].Imaginary;
            everywhere += sizes[n] / decays[n];
            peak = Math.Max(peak, sizes[n] / decays[n]);
        }

        if (everywhere <= hint || Poles.Length == 0)
            return everywhere;
        double[] centers = Array.ConvertAll(Poles, pole => pole.Real), parts = new double[Poles.Length];
        for (int term = 0; term < terms.Length && peak <= hint; term++)
        {
            TensorPrimitives.Subtract(centers, centers[terms[term]], parts);
            TensorPrimitives.Abs(parts, parts);
            TensorPrimitives.MaxNumber(parts, decays, parts);
            TensorPrimitives.Divide(sizes, parts, parts);
            peak = Math.Max(peak, TensorPrimitives.Sum(parts));
        }

        return peak <= hint ? peak : everywhere;
    }
}
