namespace QnmFast;

/// <summary>The general modes that the residues of S = C + Σ Rₙ/(f − wₙ) split into, each of rank one.</summary>
internal static class ResidueSplit
{
    /// <summary>
    /// A mode for each singular value of each residue that matters on the band, or anywhere if there is none; the
    /// strongest of a pole first.
    /// </summary>
    public static ModeSet Of(
        Complex[] poles,
        Complex[][] terms,
        ModeSetOptions options,
        bool symmetric,
        double tolerance) =>
        Of(poles, terms, options, symmetric, pole =>
            tolerance / 20 * (options.Band?.DistanceTo(pole) ?? -pole.Imaginary));

    /// <summary>The same, with the faintest singular value to keep for each pole.</summary>
    public static ModeSet Of(
        Complex[] poles,
        Complex[][] terms,
        ModeSetOptions options,
        bool symmetric,
        Func<Complex, double> faintest)
    {
        int ports = (int)Math.Sqrt(terms[0].Length);
        List<(Complex Pole, Complex[] D, Complex[] K)> modes = [];
        foreach ((Complex pole, Complex[] residue) in poles.Zip(terms).OrderBy(term => term.First.Real))
        {
            bool isReal = options.Mirror && pole.Real == 0;
            var parts = isReal
                ? RealRankOne(residue, ports, symmetric, faintest(pole))
                : RankOne(residue, ports, symmetric, faintest(pole));
            modes.AddRange(parts.Select(part => (pole, part.D, part.K)));
        }

        // Only input couplings mark the general form, so a constant S needs one idle mode.
        if (modes.Count == 0)
            modes.Add((new Complex(0, -(options.Band?.Width ?? 1)), Matrix.Identity(ports).Column(0).ToArray(),
                new Complex[ports]));
        Complex[] direct = terms[^1];
        if (symmetric)
            direct = [.. direct.Select((entry, i) => (entry + direct[i % ports * ports + i / ports]) / 2)];
        options = options with { Direct = direct, InputCouplings = modes.SelectMany(mode => mode.K).ToArray() };
        return new ModeSet([.. modes.Select(mode => mode.Pole)], [.. modes.SelectMany(mode => mode.D)], ports, options);
    }

    /// <summary>
    /// The same for a pole on the axis, whose D and K must be real even if singular values repeat.
    /// For a symmetric R, K = ±D.
    /// </summary>
    private static IEnumerable<(Complex[] D, Complex[] K)> RealRankOne(
        Complex[] residue,
        int ports,
        bool symmetric,
        double faintest)
    {
        Matrix<double> product = Matrix.From(ports, ports, (p, q) => residue[p * ports + q].Imaginary);
        Matrix<double> left, right;
        double[] values;
        if (symmetric)
        {
            (values, left) = Lapack.Provider.SymmetricEigen(
                Matrix.From(ports, ports, (p, q) => (product[p, q] + product[q, p]) / 2));
            right = left.Transpose();
        }
        else
        {
            (left, values, right) = Lapack.Provider.Svd(product);
        }

        foreach (int j in Enumerable.Range(0, ports).Where(j => Math.Abs(values[j]) > faintest)
            .OrderByDescending(j => Math.Abs(values[j])))
        {
            double root = Math.Sqrt(Math.Abs(values[j]));
            yield return (
                [.. Enumerable.Range(0, ports).Select(p => root * left[p, j])],
                [.. Enumerable.Range(0, ports).Select(q => Math.CopySign(root, values[j]) * right[j, q])]);
        }
    }

    /// <summary>R = i·Σ D·Kᵗ, with the size shared evenly. For a symmetric R, K = D.</summary>
    private static IEnumerable<(Complex[] D, Complex[] K)> RankOne(
        Complex[] residue,
        int ports,
        bool symmetric,
        double faintest)
    {
        Complex[] product = Array.ConvertAll(residue, entry => -Complex.ImaginaryOne * entry);
        Matrix<Complex> left, right;
        double[] values;
        if (symmetric)
        {
            (values, left) = Takagi.Of(product, ports);
            right = left.Transpose();
        }
        else
        {
            (left, values, right) = Lapack.Provider.Svd(Matrix.FromRows(ports, product));
        }

        for (int j = 0; j < ports && values[j] > faintest; j++)
        {
            double root = Math.Sqrt(values[j]);
            yield return (
                [.. Enumerable.Range(0, ports).Select(p => root * left[p, j])],
                [.. Enumerable.Range(0, ports).Select(q => root * right[j, q])]);
        }
    }
}
