using System.Diagnostics;

namespace QnmFast.Families;

/// <summary>Takes designs to spectra or objectives, with the lanes along frequency.</summary>
/// <remarks>
/// A design's parameters collapse each series to a few short polynomials in x. A vector of frequencies then makes its
/// Chebyshev polynomials once, each series is a dot product with them, and one division serves every entry.
/// </remarks>
internal unsafe struct FamilyKernel : ILaneJob
{
    /// <summary>
    /// At a bound state d vanishes, and what the fit leaves of N would be a spike. A pole with a residue under this
    /// many times what the checks allow is taken out.
    /// </summary>
    private const double DarkResidue = 30;

    private FamilyBatch batch;
    private Entry[] entries;
    private Objective? objective;
    private double* designs, values;
    private Complex* spectra;
    private int first, end;

    /// <summary>Each entry's real and imaginary row, for one design.</summary>
    private double* rows;
    private int stride;

    public static void Run(
        FamilyBatch batch,
        Entry[] entries,
        Objective? objective,
        ReadOnlySpan<double> designs,
        Span<Complex> s,
        Span<double> values,
        int blockLength,
        RunOptions? run)
    {
        fixed (double* inputs = designs, results = values)
        fixed (Complex* spectra = s)
        {
            var job = new FamilyKernel
            {
                batch = batch,
                entries = entries,
                objective = objective,
                designs = inputs,
                values = results,
                spectra = spectra,
                end = designs.Length / batch.Family.Parameters.Count,
            };
            if (run is null)
                Lanes.Run(batch.Width, ref job);
            else
                InBlocks(job, blockLength, run);
        }
    }

    [MethodImpl(Hot)]
    public void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        int terms = 0, slots = 0, count = batch.Family.Parameters.Count;
        foreach (Patch patch in batch.Family.Patches)
            (terms, slots) = (Math.Max(terms, patch.Terms.Count), Math.Max(slots, patch.Terms.SlotCount));
        stride = batch.Points + Lanes.MaxCount;
        long rowsLength = 2L * entries.Length * stride, collapsedLength = (1L + entries.Length) * slots;
        var scratch = new Scratch(rowsLength + 2 * collapsedLength + terms);
        rows = scratch.Take<double>(rowsLength);
        Complex* collapsed = scratch.Take<Complex>(collapsedLength);
        double* weights = scratch.Take<double>(terms);

        for (long design = first; design < end; design++)
        {
            var parameters = new ReadOnlySpan<double>(designs + design * count, count);
            for (int start = 0; start < batch.Points;)
                start = FillRun<T>(parameters, start, weights, collapsed);
            if (objective is null)
                Store(spectra + design * batch.Points * entries.Length);
            else
                values[design] = Reduce<T>(objective);
        }

        scratch.Dispose();
    }

    private static void InBlocks(FamilyKernel whole, int blockLength, RunOptions run) =>
        run.ForBlocks(whole.end, blockLength, (first, end) =>
        {
            FamilyKernel block = whole with { first = first, end = end };
            Lanes.Run(block.batch.Width, ref block);
        });

    /// <summary>One series at a vector of frequencies, from their polynomials and their roots.</summary>
    [MethodImpl(Inline)]
    private static ComplexLanes<T> Sum<T>(Complex* c, T* orders, int length, ComplexLanes<T>* roots, int products)
        where T : unmanaged, ILanes<T>
    {
        ComplexLanes<T> total = default;
        for (int bits = 0; bits < products; bits++, c += length)
        {
            ComplexLanes<T> part = default;
            for (int i = 0; i < length; i++)
            {
                part.Re = T.MulAdd(orders[i], (double*)(c + i), part.Re);
                part.Im = T.MulAdd(orders[i], (double*)(c + i) + 1, part.Im);
            }

            total = bits == 0 ? part : total.Plus(part, roots[bits]);
        }

        return total;
    }

    /// <summary>Fills the rows from one frequency on, as far as one patch holds, and returns where that ends.</summary>
    [MethodImpl(Hot)]
    private readonly int FillRun<T>(ReadOnlySpan<double> parameters, int start, double* weights, Complex* collapsed)
        where T : unmanaged, ILanes<T>
    {
        Family family = batch.Family;
        Patch patch = family.PatchAt(parameters, batch.Grid[start]);
        FrequencyBand band = patch.Box.Band;
        int stop = band == family.Band ? batch.Points : start + 1;
        while (stop < batch.Points && batch.Grid[stop] >= band.From && batch.Grid[stop] <= band.To)
            stop++;

        int slots = patch.Terms.SlotCount, length = patch.Terms.Length;
        var termWeights = new Span<double>(weights, patch.Terms.Count);
        patch.Terms.Weigh(patch.Box, parameters, termWeights);
        for (int e = -1; e < entries.Length; e++)
        {
            int series = e < 0 ? 0 : 1 + entries[e].Row * family.Ports + entries[e].Column;
            patch.Collapse(series, termWeights, new Span<Complex>(collapsed + (e + 1) * slots, slots));
        }

        Span<double> cutoffs = stackalloc double[patch.Cutoffs.Length];
        for (int m = 0; m < cutoffs.Length; m++)
            cutoffs[m] = patch.X(patch.Cutoffs[m].At(parameters));
        double nearest = Divide<T>(patch, collapsed, cutoffs, start, stop);

        // |Tᵢ′| ≤ i², which bounds how large d can be within the resolution of a zero.
        double steepest = 0;
        for (int slot = 0, order = 0; slot < slots; slot++, order = order + 1 < length ? order + 1 : 0)
            steepest += (1 + order * order) * (Math.Abs(collapsed[slot].Real) + Math.Abs(collapsed[slot].Imaginary));
        if (!(Math.Sqrt(nearest) > steepest * Slice.Resolution))
        {
            var coefficients = new ReadOnlySpan<Complex>(collapsed, (1 + entries.Length) * slots);
            RemoveDarkPoles(patch, new Slice(coefficients, cutoffs, length), start, stop);
        }

        return stop;
    }

    /// <summary>Writes N/d to the rows, and returns the least |d|². Later runs overwrite any spill.</summary>
    [MethodImpl(Hot)]
    private readonly double Divide<T>(Patch patch, Complex* collapsed, Span<double> cutoffs, int start, int stop)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(stop + T.Count <= stride && stride <= batch.Grid.Length, "The rows and the grid are padded.");
        int length = patch.Terms.Length, products = 1 << cutoffs.Length, slots = length * products;
        T* orders = stackalloc T[length + 1];
        ComplexLanes<T>* roots = stackalloc ComplexLanes<T>[products];
        T center = T.Of(patch.Box.Band.Center), scale = T.Of(2 / patch.Box.Band.Width), zero = default;
        T least = T.Of(double.MaxValue);
        orders[0] = T.Of(1);
        roots[0] = new(T.Of(1), zero);
        fixed (double* grid = batch.Grid)
        {
            for (int f = start; f < stop; f += T.Count)
            {
                T x = (T.Load(grid + f) - center) * scale, twice = x + x, before = orders[0], last = orders[1] = x;
                for (int i = 2; i < length; i++)
                {
                    (before, last) = (last, T.MulAdd(twice, last, -before));
                    orders[i] = last;
                }

                for (int m = 0; m < cutoffs.Length; m++)
                {
                    T past = x - T.Of(cutoffs[m]);
                    var root = new ComplexLanes<T>(T.Sqrt(T.Max(past, zero)), T.Sqrt(T.Max(-past, zero)));
                    for (int bits = 0; bits < 1 << m; bits++)
                        roots[(1 << m) + bits] = roots[bits] * root;
                }

                ComplexLanes<T> d = Sum(collapsed, orders, length, roots, products);
                T size = d.SquaredMagnitude();
                least = T.Min(least, size);
                ComplexLanes<T> inverse = d.Conjugate() * (T.Of(1) / size);
                for (int e = 0; e < entries.Length; e++)
                {
                    ComplexLanes<T> s = Sum(collapsed + (e + 1) * slots, orders, length, roots, products) * inverse;
                    T.Store(s.Re, Real(e) + f);
                    T.Store(s.Im, Real(e) + stride + f);
                }
            }
        }

        return -Lanes.Largest(-least);
    }

    /// <summary>Beside a pole that a zero cancels, N/d is N′/d′.</summary>
    private readonly void RemoveDarkPoles(Patch patch, Slice slice, int start, int stop)
    {
        for (int f = start; f < stop; f++)
        {
            double x = patch.X(batch.Grid[f]);
            (Complex d, Complex slope) = slice.At(0, x);
            if (!(d.Magnitude < Slice.Resolution * slope.Magnitude) || slice.PoleFrom(x) is not { } pole)
                continue;
            for (int e = 0; e < entries.Length; e++)
            {
                double residue = slice.At(1 + e, pole).Value.Magnitude / slope.Magnitude;
                if (!(residue < DarkResidue * batch.Family.Error * Slice.Resolution))
                    continue;
                Complex s = slice.At(1 + e, x).Slope / slope;
                (Real(e)[f], Real(e)[stride + f]) = (s.Real, s.Imaginary);
            }
        }
    }

    private readonly double* Real(int entry) => rows + 2L * entry * stride;

    private readonly void Store(Complex* s)
    {
        for (int f = 0; f < batch.Points; f++)
        {
            for (int e = 0; e < entries.Length; e++)
                *s++ = new Complex(Real(e)[f], Real(e)[stride + f]);
        }
    }

    /// <summary>The objective's rows are zero past the last frequency, so zeros there add nothing.</summary>
    [MethodImpl(Hot)]
    private readonly double Reduce<T>(Objective wanted)
        where T : unmanaged, ILanes<T>
    {
        T total = default;
        nint gap = wanted.Rows.Stride;
        fixed (double* targets = wanted.Rows.Values)
        {
            for (int e = 0; e < entries.Length; e++)
            {
                double* re = Real(e), im = re + stride, row = targets + wanted.Rows.StartOf(entries[e].Slot);
                new Span<double>(re + batch.Points, Lanes.MaxCount).Clear();
                new Span<double>(im + batch.Points, Lanes.MaxCount).Clear();
                for (int f = 0; f < batch.Points; f += T.Count)
                {
                    ComplexLanes<T> s = new(T.Load(re + f), T.Load(im + f));
                    ComplexLanes<T> others = new(T.Load(row + gap + f), T.Load(row + 2 * gap + f));
                    ObjectivePoint.Add(wanted.Kind, s, T.Load(row + f), others, ref total);
                }
            }
        }

        double sum = wanted.Kind == ObjectiveKind.Mask ? Lanes.Largest(total) : T.Sum(total);
        return ObjectivePoint.Result(wanted.Kind, sum);
    }
}
