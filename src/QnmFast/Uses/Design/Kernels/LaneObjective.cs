using System.Diagnostics;

namespace QnmFast;

/// <summary>
/// The pole sum of <see cref="PoleTable"/> into an objective, with one design per lane: nothing is set up per design,
/// and nothing is summed across lanes. For a gradient it also carries the slopes ∂J/∂S back to the residues.
/// </summary>
internal unsafe struct LaneObjective<T, TFolded>
    where T : unmanaged, ILanes<T>
    where TFolded : struct, IFlag
{
    /// <summary>
    /// The points whose slopes are kept at a time, and the points summed at once to hide the division's latency.
    /// </summary>
    private const int Run = 64, Abreast = 4;

    private Term* terms;
    private T* frequencies;
    private ComplexLanes<T>* values;
    private int count;

    public static long Vectors(int terms) => (long)terms * sizeof(Term) / sizeof(T) + 3 * Run;

    /// <summary>Returns the objective's total, as <see cref="ObjectivePoint"/> accumulates it.</summary>
    [MethodImpl(Hot)]
    public static T Evaluate(
        in LaneDesigns<T> designs,
        DesignWorker worker,
        T scale,
        ReadOnlySpan<double> grid,
        Objective objective,
        bool gradient,
        T* work)
    {
        Debug.Assert(grid.Length == objective.Points && TFolded.IsSet == worker.Folded);
        ReadOnlySpan<int> poles = worker.Terms;
        var kernel = new LaneObjective<T, TFolded>
        {
            frequencies = work,
            values = (ComplexLanes<T>*)(work + Run),
            terms = (Term*)(work + 3 * Run),
            count = poles.Length,
        };
        T total = default;
        foreach (ref readonly Entry entry in objective.Entries.AsSpan())
        {
            kernel.Tabulate(designs, worker, entry);

            // Only a complex target sees the port delays.
            double delay =
                objective.Kind == ObjectiveKind.Amplitude && worker.Delays is { } delays
                    ? delays[entry.Row] + delays[entry.Column]
                    : 0;
            for (int first = 0; first < grid.Length; first += Run)
            {
                ReadOnlySpan<double> run = grid.Slice(first, Math.Min(Run, grid.Length - first));
                kernel.Sum(run, scale, worker.Direct[entry.Row * designs.Ports + entry.Column]);
                total = kernel.Reduce(run, objective, (int)objective.Rows.StartOf(entry.Slot) + first, delay, total);
                for (int t = 0; gradient && t < poles.Length; t++)
                    kernel.AddMoments(kernel.terms + t, run.Length);
            }

            if (gradient)
                kernel.ThroughResidues(designs, worker, entry);
        }

        return total;
    }

    /// <summary>z, the real part of a term's denominator.</summary>
    [MethodImpl(Inline)]
    private static T Detuning(T f, T center, T squaredDecay) =>
        TFolded.IsSet ? T.MulAdd(f - center, f + center, squaredDecay) : f - center;

    [MethodImpl(Inline)]
    private static ComplexLanes<T> Plus(ComplexLanes<T> sum, Term* term, T f)
    {
        T z = Detuning(f, term->Shape.Frequency, term->Shape.SquaredDecay);
        T v = T.Of(1) / T.MulAdd(z, z, term->Shape.SquaredWidth);
        return new(
            T.MulAdd(T.MulAdd(term->Weights.RealU, z, term->Weights.RealV), v, sum.Re),
            T.MulAdd(T.MulAdd(term->Weights.ImaginaryU, z, term->Weights.ImaginaryV), v, sum.Im));
    }

    [MethodImpl(Hot)]
    private readonly void Tabulate(in LaneDesigns<T> designs, DesignWorker worker, in Entry entry)
    {
        for (int t = 0; t < count; t++)
        {
            int n = worker.Terms[t], twin = worker.TwinOf(t);
            ComplexLanes<T> pole = designs.LossyW[n], right = designs.Right(n, worker.Direct, entry.Column);
            if (TFolded.IsSet)
                right = Folding.Mean(right, designs.Right(twin, worker.Direct, entry.Column))
                    * T.Of(Folding.Multiplicity(true, twin == n));
            Term* term = terms + t;
            term->Shape = Folding.Shape(pole, TFolded.IsSet);
            term->Weights = Folding.Weights(
                pole, term->Shape.Width, designs.D[n * designs.Ports + entry.Row] * right, TFolded.IsSet);
            term->H0 = term->H1 = term->Squared0 = term->Squared1 = default;
        }
    }

    [MethodImpl(Hot)]
    private readonly void Sum(ReadOnlySpan<double> run, T scale, Complex constant)
    {
        for (int i = 0; i < Lanes.RoundUp(run.Length, Abreast); i++)
            frequencies[i] = ScaledFrequency.Of(T.Of(run[Math.Min(i, run.Length - 1)]), scale);
        for (nint i = 0; i < run.Length; i += Abreast)
        {
            T f0 = frequencies[i], f1 = frequencies[i + 1], f2 = frequencies[i + 2], f3 = frequencies[i + 3];
            ComplexLanes<T> s0 = ComplexLanes<T>.Of(constant), s1 = s0, s2 = s0, s3 = s0;
            for (Term* term = terms, end = term + count; term < end; term++)
            {
                s0 = Plus(s0, term, f0);
                s1 = Plus(s1, term, f1);
                s2 = Plus(s2, term, f2);
                s3 = Plus(s3, term, f3);
            }

            values[i] = s0;
            values[i + 1] = s1;
            values[i + 2] = s2;
            values[i + 3] = s3;
        }
    }

    /// <summary>
    /// Completes each value, adds it to the total, and leaves in its place the slope with respect to the raw sum.
    /// </summary>
    [MethodImpl(Hot)]
    private readonly T Reduce(ReadOnlySpan<double> run, Objective objective, int at, double delay, T total)
    {
        ObjectiveKind kind = objective.Kind;
        int stride = objective.Rows.Stride;
        double[] rows = objective.Rows.Values;
        for (int i = 0; i < run.Length; i++, at++)
        {
            T factor = TFolded.IsSet ? frequencies[i] : T.Of(1);
            ComplexLanes<T> s = new(values[i].Re, values[i].Im * factor),
                target = new(T.Of(rows[at + stride]), T.Of(rows[at + 2 * stride]));

            // Turning the target back is the same as turning S forward.
            if (delay != 0)
                target = Phasor.Of(T.Of(run[i] * delay)).ConjugateTimes(target);
            var slope = ObjectivePoint.Add(kind, s, T.Of(rows[at]), target, ref total);
            values[i] = new(slope.Re, slope.Im * factor);
        }

        return total;
    }

    /// <summary>With the slopes g: H₀ = Σ Re g·h and H₁ = Σ Im g·h, and the same two with h².</summary>
    [MethodImpl(Hot)]
    private readonly void AddMoments(Term* term, int points)
    {
        T center = term->Shape.Frequency, squaredDecay = term->Shape.SquaredDecay;
        T minusWidth = -term->Shape.Width, squaredWidth = term->Shape.SquaredWidth;
        ComplexLanes<T> h0 = term->H0, h1 = term->H1, squared0 = term->Squared0, squared1 = term->Squared1;
        ComplexLanes<T>* slope = values;
        for (T* f = frequencies, end = f + points; f < end; f++, slope++)
        {
            T z = Detuning(*f, center, squaredDecay), inverse = T.Of(1) / T.MulAdd(z, z, squaredWidth);
            ComplexLanes<T> h = new(z * inverse, minusWidth * inverse),
                square = new(T.NegMulAdd(h.Im, h.Im, h.Re * h.Re), (h.Re + h.Re) * h.Im);
            T real = slope->Re, imaginary = slope->Im;
            h0 = new(T.MulAdd(real, h.Re, h0.Re), T.MulAdd(real, h.Im, h0.Im));
            h1 = new(T.MulAdd(imaginary, h.Re, h1.Re), T.MulAdd(imaginary, h.Im, h1.Im));
            squared0 = new(T.MulAdd(real, square.Re, squared0.Re), T.MulAdd(real, square.Im, squared0.Im));
            squared1 = new(T.MulAdd(imaginary, square.Re, squared1.Re), T.MulAdd(imaginary, square.Im, squared1.Im));
        }

        term->H0 = h0;
        term->H1 = h1;
        term->Squared0 = squared0;
        term->Squared1 = squared1;
    }

    /// <summary>
    /// A lone pole has dh = h²dw, so the coefficients of dR and of R·dw are H₀ − iH₁ and H₀′ − iH₁′. A folded one has
    /// dh = 2w·h²dw, which gives 2(wH₀ − iH₁) and 2(H₀ + 2w(wH₀′ − iH₁′)), halved on the axis.
    /// </summary>
    [MethodImpl(Hot)]
    private readonly void ThroughResidues(in LaneDesigns<T> designs, DesignWorker worker, in Entry entry)
    {
        for (int t = 0, ports = designs.Ports; t < count; t++)
        {
            Term* term = terms + t;
            int n = worker.Terms[t];
            ComplexLanes<T> w = designs.LossyW[n],
                left = designs.D[n * ports + entry.Row],
                right = designs.Right(n, worker.Direct, entry.Column);
            ComplexLanes<T> byResidue = new(term->H1.Im, -term->H1.Re);
            ComplexLanes<T> byPole = new(term->Squared1.Im, -term->Squared1.Re);
            T share = T.Of(Folding.Multiplicity(TFolded.IsSet, worker.TwinOf(t) == n));
            byResidue = TFolded.IsSet ? byResidue.Plus(w, term->H0) * share : byResidue + term->H0;
            byPole = TFolded.IsSet
                ? term->H0.Plus(w + w, byPole.Plus(w, term->Squared0)) * share
                : byPole + term->Squared0;
            designs.ByLossyPole[n] += byPole * left * right;
            designs.ByCoupling[n * ports + entry.Row] += byResidue * right;
            ComplexLanes<T> through = byResidue * new ComplexLanes<T>(left.Im, -left.Re);
            for (int p = 0; p < ports; p++)
                designs.BySolution[n * ports + p] +=
                    through * ComplexLanes<T>.Of(worker.Direct[p * ports + entry.Column]);
        }
    }

    private struct Term
    {
        public PoleShape<T> Shape;
        public TermWeights<T> Weights;
        public ComplexLanes<T> H0, H1, Squared0, Squared1;
    }
}
