using System.Diagnostics;

namespace QnmFast.Stacks;

/// <summary>A uniform medium as one polarization meets it. With n = kz/k₀, its admittance is n/Weight.</summary>
/// <param name="SquaredIndex">n².</param>
/// <param name="Weight">1 for TE, and the permittivity along the layers for TM.</param>
internal readonly record struct WaveMedium(Complex SquaredIndex, Complex Weight);

/// <summary>S of uniform layers, with the lanes along frequency.</summary>
/// <remarks>
/// A layer with the phase δ takes the field and its partner across by [[cos δ, −i·sin δ/Y], [−i·Y·sin δ, cos δ]], and
/// the product of these holds all of S. Each is divided by cosh Im δ, so an opaque layer cannot overflow. Only the
/// transmission needs that factor back, and it underflows to zero as it should.
/// </remarks>
internal unsafe ref struct StackKernel : ILaneJob
{
    /// <summary>The places of the outer media in <see cref="Media"/>. The layers' follow.</summary>
    public const int Front = 0, Back = 1;

    /// <summary>A layer multiplies the entries by at most its contrast, so this many stay in range.</summary>
    private const int LayersPerRescale = 8;

    /// <summary>Up to this argument, the Padé form in <see cref="Hyperbolic"/> is exact to rounding.</summary>
    private const double PadeReach = 0.25;

    /// <summary>Past this argument sech is zero in doubles.</summary>
    private const double Opaque = 768;

    public required ReadOnlySpan<double> Thicknesses;

    /// <summary>The index of each layer's medium.</summary>
    public required ReadOnlySpan<int> Layers;

    /// <summary>
    /// One set of media; or a set for each frequency, which goes on to a multiple of <see cref="Lanes.MaxCount"/>.
    /// </summary>
    public required ReadOnlySpan<WaveMedium> Media;

    /// <summary>The media in a set.</summary>
    public required int MediumCount;

    /// <summary>−1 where the field is H, so that reflections are those of E.</summary>
    public required double ReflectionSign;

    /// <summary>Their signs are ignored.</summary>
    public required ReadOnlySpan<double> Frequencies;

    public required Span<Complex> S;

    [MethodImpl(Hot)]
    public readonly void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        int points = Frequencies.Length, stride = Media.Length > MediumCount ? MediumCount : 0;
        Debug.Assert(S.Length == 4 * points && Layers.Length == Thicknesses.Length);
        Debug.Assert(Media.Length >= stride * Lanes.RoundUp(points, T.Count));
        long bytes = (long)MediumCount * sizeof(Wave<T>) + LayersPerRescale * sizeof(Step<T>);
        using var scratch = new Scratch(bytes / sizeof(double) + 10 * T.Count);
        Wave<T>* waves = scratch.Take<Wave<T>>(MediumCount);
        Step<T>* steps = scratch.Take<Step<T>>(LayersPerRescale);
        Complex* lastS = scratch.Take<Complex>(4 * T.Count);
        double* lastF = scratch.Take<double>(T.Count);
        fixed (double* frequencies = Frequencies)
        fixed (WaveMedium* media = Media)
        fixed (Complex* s = S)
        {
            bool isReal = false;
            for (int first = 0; first < points; first += T.Count)
            {
                if (first == 0 || stride > 0)
                    isReal = Prepare(media + first * stride, stride, waves);
                int count = Math.Min(T.Count, points - first);
                bool isWhole = count == T.Count;
                for (int lane = 0; !isWhole && lane < T.Count; lane++)
                    lastF[lane] = frequencies[first + Math.Min(lane, count - 1)];

                T f = T.Abs(T.Load(isWhole ? frequencies + first : lastF));
                Transfer<T> product = isReal ? RealProduct(f, waves) : ComplexProduct(f, waves, steps);
                Terminate(product, waves, isWhole ? s + 4 * first : lastS);
                if (!isWhole)
                    new ReadOnlySpan<Complex>(lastS, 4 * count).CopyTo(S[(4 * first)..]);
            }
        }
    }

    /// <summary>
    /// The root with a positive real part if Re z is positive, and otherwise that with a positive imaginary part. Its
    /// smaller part comes from the larger, so nothing cancels.
    /// </summary>
    [MethodImpl(Inline)]
    private static ComplexLanes<T> Root<T>(ComplexLanes<T> z)
        where T : unmanaged, ILanes<T>
    {
        // Moves only an exact zero, whose admittance would have no inverse.
        const double OffZero = 1e-60;
        z.Re += T.Of(OffZero);
        T larger = T.Sqrt((T.Sqrt(z.SquaredMagnitude()) + T.Abs(z.Re)) * T.Of(0.5));
        T smaller = z.Im / (larger + larger);
        T isPositive = T.Min(T.Max(z.Re * T.Of(1 / Roundoff.Floor), T.Of(0)), T.Of(1));
        T isNegative = T.Of(1) - isPositive;
        return new(isPositive * larger + isNegative * smaller, isPositive * smaller + isNegative * larger);
    }

    /// <summary>tanh y and sech y, for |y| up to a bound. It is halved into reach, and doubled back.</summary>
    [MethodImpl(Inline)]
    private static (T Tanh, T Sech) Hyperbolic<T>(T y, double bound)
        where T : unmanaged, ILanes<T>
    {
        int doublings = 0;
        if (bound > PadeReach)
        {
            for (bound = Math.Min(bound, Opaque); bound > PadeReach; bound /= 2)
                doublings++;
            y = T.Max(T.Min(y, T.Of(Opaque)), T.Of(-Opaque)) * T.Of(1.0 / (1 << doublings));
        }

        // exp y = (even + odd)/(even − odd).
        T square = y * y;
        T even = T.MulAdd(T.MulAdd(square, T.Of(1.0 / 1008), T.Of(1.0 / 9)), square, T.Of(1));
        T odd = T.MulAdd(T.MulAdd(square, T.Of(1.0 / 30240), T.Of(1.0 / 72)), square, T.Of(0.5)) * y;
        T evenSquared = even * even, scale = T.Of(1) / T.MulAdd(odd, odd, evenSquared);
        T tanh = (even + even) * odd * scale, sech = T.NegMulAdd(odd, odd, evenSquared) * scale;
        for (; doublings > 0; doublings--)
        {
            scale = T.Of(1) / T.MulAdd(tanh, tanh, T.Of(1));
            tanh = (tanh + tanh) * scale;
            sech = sech * sech * scale;
        }

        return (tanh, sech);
    }

    [MethodImpl(Inline)]
    private static T Size<T>(ComplexLanes<T> z)
        where T : unmanaged, ILanes<T> => T.Abs(z.Re) + T.Abs(z.Im);

    /// <summary>At least the largest magnitude, and at most √Count times that.</summary>
    [MethodImpl(Inline)]
    private static double Largest<T>(T values)
        where T : unmanaged, ILanes<T> => Math.Sqrt(T.Sum(values * values));

    /// <summary>Fills in each medium's wave, and tells whether those of the layers are all real.</summary>
    [MethodImpl(Hot)]
    private readonly bool Prepare<T>(WaveMedium* media, int stride, Wave<T>* waves)
        where T : unmanaged, ILanes<T>
    {
        bool isReal = true;
        for (int m = 0; m < MediumCount; m++)
        {
            ComplexLanes<T> index = Root(T.Gather((Complex*)(media + m), 2 * stride));
            ComplexLanes<T> weight = T.Gather((Complex*)(media + m) + 1, 2 * stride);
            waves[m].Index = index;
            waves[m].Admittance = index.Over(weight);
            waves[m].Impedance = weight.Over(index);
            waves[m].Extinction = Largest(index.Im);
            waves[m].IsReal = T.Sum(T.Abs(index.Im) + T.Abs(weight.Im)) == 0;
            isReal &= m <= Back || waves[m].IsReal;
        }

        ComplexLanes<T> root = Root(waves[Front].Admittance * waves[Back].Admittance);
        waves[Back].Impedance = root + root;
        return isReal;
    }

    /// <summary>Where every wave travels without loss, four real numbers carry the product.</summary>
    [MethodImpl(Hot)]
    private readonly Transfer<T> RealProduct<T>(T f, Wave<T>* waves)
        where T : unmanaged, ILanes<T>
    {
        T zero = T.Of(0), a = T.Of(1), b = zero, c = zero, d = a, scale = a;
        ReadOnlySpan<int> layers = Layers;
        ReadOnlySpan<double> thicknesses = Thicknesses;
        for (int j = 0; j < layers.Length; j++)
        {
            Wave<T>* wave = waves + layers[j];
            ComplexLanes<T> phasor = Phasor.Of(f * T.Of(thicknesses[j]) * wave->Index.Re);
            T cos = phasor.Re, over = phasor.Im * wave->Impedance.Re, times = phasor.Im * wave->Admittance.Re;
            (a, b) = (T.NegMulAdd(b, times, a * cos), T.MulAdd(a, over, b * cos));
            (c, d) = (T.MulAdd(d, times, c * cos), T.NegMulAdd(c, over, d * cos));
            if ((j + 1) % LayersPerRescale != 0)
                continue;
            T shrink = T.Of(1) / (T.Abs(a) + T.Abs(b) + T.Abs(c) + T.Abs(d));
            (a, b, c, d, scale) = (a * shrink, b * shrink, c * shrink, d * shrink, scale * shrink);
        }

        return new(new(a, zero), new(b, zero), new(c, zero), new(d, zero), scale);
    }

    [MethodImpl(Hot)]
    private readonly Transfer<T> ComplexProduct<T>(T f, Wave<T>* waves, Step<T>* steps)
        where T : unmanaged, ILanes<T>
    {
        T scale = T.Of(1);

        // With c negated, both rows of the product go through a layer alike.
        ComplexLanes<T> a = new(scale, T.Of(0)), b = default, c = default, d = a;
        for (int first = 0; first < Layers.Length; first += LayersPerRescale)
        {
            int count = Math.Min(LayersPerRescale, Layers.Length - first);
            scale *= MakeSteps(f, waves, first, count, steps);
            for (Step<T>* step = steps; step < steps + count; step++)
            {
                Advance(ref a, ref b, step);
                Advance(ref c, ref d, step);
            }

            T shrink = T.Of(1) / (Size(a) + Size(b) + Size(c) + Size(d));
            (a, b, c, d, scale) = (a * shrink, b * shrink, c * shrink, d * shrink, scale * shrink);
        }

        return new(a, b, c * T.Of(-1), d, scale);
    }

    /// <summary>Some layers' own matrices, which wait for nothing and so overlap. Returns their joint scale.</summary>
    [MethodImpl(Hot)]
    private readonly T MakeSteps<T>(T f, Wave<T>* waves, int first, int count, Step<T>* steps)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<int> layers = Layers.Slice(first, count);
        ReadOnlySpan<double> thicknesses = Thicknesses.Slice(first, count);
        for (int j = 0; j < count; j++)
            steps[j].Cos = Phasor.Of(f * T.Of(thicknesses[j]) * waves[layers[j]].Index.Re);

        T scale = T.Of(1);
        double wavenumber = Math.Tau * Largest(f);
        for (int j = 0; j < count; j++)
        {
            Wave<T>* wave = waves + layers[j];
            Step<T>* step = steps + j;
            (T cos, T sin) = (step->Cos.Re, step->Cos.Im);
            step->IsReal = wave->IsReal;
            if (step->IsReal)
            {
                step->Over.Re = sin * wave->Impedance.Re;
                step->Times.Re = sin * wave->Admittance.Re;
                continue;
            }

            T y = f * T.Of(Math.Tau * thicknesses[j]) * wave->Index.Im;
            (T tanh, T sech) = Hyperbolic(y, bound: wavenumber * thicknesses[j] * wave->Extinction);
            var sine = new ComplexLanes<T>(sin, cos * tanh);
            step->Cos.Im = -sin * tanh;
            step->Over = sine * wave->Impedance;
            step->Times = sine * wave->Admittance;
            scale *= sech;
        }

        return scale;
    }

    /// <summary>Takes one row of the product through a layer.</summary>
    [MethodImpl(Inline)]
    private static void Advance<T>(ref ComplexLanes<T> left, ref ComplexLanes<T> right, Step<T>* step)
        where T : unmanaged, ILanes<T>
    {
        ComplexLanes<T> before = left;
        if (step->IsReal)
        {
            left = before * step->Cos.Re - right * step->Times.Re;
            right = right * step->Cos.Re + before * step->Over.Re;
        }
        else
        {
            left = (before * step->Cos).Minus(right, step->Times);
            right = (right * step->Cos).Plus(before, step->Over);
        }
    }

    /// <summary>
    /// With the outer admittances Y and Y′, let p = Y·A, q = Y′·D, u = −i·Y·Y′·B and v = −i·C. The reflections are
    /// (±(p − q) + u − v)/(p + q + u + v), and the transmission is 2·√(Y·Y′) over the same sum.
    /// </summary>
    [MethodImpl(Hot)]
    private readonly void Terminate<T>(in Transfer<T> product, Wave<T>* waves, Complex* s)
        where T : unmanaged, ILanes<T>
    {
        static ComplexLanes<T> OverI(ComplexLanes<T> z) => new(z.Im, -z.Re);
        ComplexLanes<T> front = waves[Front].Admittance, back = waves[Back].Admittance;
        ComplexLanes<T> p = front * product.A, q = back * product.D;
        ComplexLanes<T> u = OverI(front * back * product.B), v = OverI(product.C);
        ComplexLanes<T> sum = p + q + u + v;
        ComplexLanes<T> inverse = sum.Conjugate() * (T.Of(1) / sum.SquaredMagnitude());
        ComplexLanes<T> signed = inverse * T.Of(ReflectionSign);
        ComplexLanes<T> through = waves[Back].Impedance * inverse * product.Scale;
        T.Interleave((u - v + (p - q)) * signed, through, through, (u - v - (p - q)) * signed, s);
    }

    /// <summary>A medium's n, Y and 1/Y. The far side needs no 1/Y, and keeps 2·√(Y·Y′) in its place.</summary>
    private struct Wave<T>
        where T : unmanaged, ILanes<T>
    {
        public ComplexLanes<T> Index, Admittance, Impedance;

        /// <summary>A bound on |Im n|.</summary>
        public double Extinction;

        /// <summary>Whether the wave travels without loss in every lane.</summary>
        public bool IsReal;
    }

    /// <summary>cos δ, sin δ/Y and Y·sin δ of one layer, over cosh Im δ. A real one has only real parts.</summary>
    private struct Step<T>
        where T : unmanaged, ILanes<T>
    {
        public ComplexLanes<T> Cos, Over, Times;
        public bool IsReal;
    }

    /// <summary>The layers' matrix [[A, −i·B], [−i·C, D]], times Scale.</summary>
    private readonly record struct Transfer<T>(
        ComplexLanes<T> A, ComplexLanes<T> B, ComplexLanes<T> C, ComplexLanes<T> D, T Scale)
        where T : unmanaged, ILanes<T>;
}
