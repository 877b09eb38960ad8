namespace QnmFast.Families;

/// <summary>The frequency of a branch point of S, as a Chebyshev series in the parameters.</summary>
internal sealed record Cutoff(Box Box, Terms Terms, double[] Coefficients)
{
    /// <summary>S goes as the root of the distance from it, so this share of the band shows as 1e-5.</summary>
    private const double Accuracy = 1e-10;

    /// <summary>The terms that a series may have. Its weights go on the stack.</summary>
    public const int MostTerms = 2000;

    private const int Oversampling = 3;

    /// <summary>Fits a function of the parameters, which has to be smooth.</summary>
    public static Cutoff Of(Box box, Func<double[], double> frequency)
    {
        int[] degrees = [.. Enumerable.Range(0, box.Parameters).Select(k => DegreeAlong(box, k, frequency)), 0];
        var terms = Terms.Simplex(degrees, roots: 0);
        if (terms.Count > MostTerms)
            throw new ArgumentException("A cutoff depends on too many of the parameters; vary fewer, or less widely.");
        var points = new Halton(box);
        double[][] places = [.. Enumerable.Range(0, Oversampling * terms.Count).Select(_ => points.Next()[..^1])];
        var basis = new Matrix<double>(terms.Count, places.Length);
        for (int i = 0; i < places.Length; i++)
            terms.Weigh(box, places[i], basis.Column(i));
        return new Cutoff(box, terms, LeastSquares.Step(basis.Transpose(), [.. places.Select(p => -frequency(p))]));
    }

    /// <summary>The frequency; or its derivative in one parameter.</summary>
    public double At(ReadOnlySpan<double> parameters, int differentiated = -1)
    {
        Span<double> weights = stackalloc double[Terms.Count];
        Terms.Weigh(Box, parameters, weights, differentiated);
        return System.Numerics.Tensors.TensorPrimitives.Dot<double>(weights, Coefficients);
    }

    /// <summary>The last order that matters along one parameter, with the others off their centres.</summary>
    private static int DegreeAlong(Box box, int parameter, Func<double[], double> frequency)
    {
        const int Nodes = 40;
        const double OffCentre = 0.77;
        double At(int node)
        {
            double Value(int k) => box.Value(k, k == parameter ? double.CosPi((node + 0.5) / Nodes) : OffCentre);
            return frequency([.. Enumerable.Range(0, box.Parameters).Select(Value)]);
        }

        double[] values = [.. Enumerable.Range(0, Nodes).Select(At)];
        if (!Array.TrueForAll(values, double.IsFinite))
            throw new ArgumentException("A cutoff must be finite for all the parameters in the box.");
        double negligible = Accuracy * box.Band.Width + Roundoff.FewSteps * values.Max(Math.Abs);
        double Coefficient(int order) =>
            values.Select((value, node) => value * double.CosPi(order * (node + 0.5) / Nodes)).Sum() * 2 / Nodes;
        return Enumerable.Range(0, Nodes).LastOrDefault(order => Math.Abs(Coefficient(order)) > negligible);
    }
}
