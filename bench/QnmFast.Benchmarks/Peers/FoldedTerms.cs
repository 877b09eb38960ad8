namespace QnmFast.Benchmarks;

/// <summary>
/// A model's modes folded with their mirrors, from its public poles and residues, for the peers that fold.
/// </summary>
internal sealed class FoldedTerms
{
    private readonly ScatteringModel model;
    private readonly Complex[] residues;

    public FoldedTerms(ScatteringModel model)
    {
        this.model = model;
        residues = Inputs.Residues(model);
        Slots =
        [
            .. Enumerable.Range(0, model.Ports * model.Ports)
                .Where(slot => !model.IsSymmetric || slot / model.Ports <= slot % model.Ports),
        ];
    }

    /// <summary>None lies on the axis, so each is followed by its mirror.</summary>
    public int Modes => model.Poles.Length / 2;

    /// <summary>The entries to compute: a triangle, if S is symmetric.</summary>
    public int[] Slots { get; }

    /// <summary>The centre, the decay squared and the width squared.</summary>
    public double[] Shape(int mode)
    {
        Complex w = model.Poles[2 * mode];
        return [w.Real, w.Imaginary * w.Imaginary, Width(w) * Width(w)];
    }

    /// <summary>For each entry: the weights of U and V in its real part, and in its imaginary part over f.</summary>
    public IEnumerable<double> Weights(int mode)
    {
        Complex w = model.Poles[2 * mode];
        foreach (int slot in Slots)
        {
            Complex imaginary = 2 * residues[2 * mode * model.Ports * model.Ports + slot], real = imaginary * w;
            yield return real.Real;
            yield return Width(w) * real.Imaginary;
            yield return imaginary.Imaginary;
            yield return -Width(w) * imaginary.Real;
        }
    }

    private static double Width(Complex pole) => -2 * pole.Imaginary * pole.Real;
}
