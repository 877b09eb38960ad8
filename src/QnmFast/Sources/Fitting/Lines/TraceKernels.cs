using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace QnmFast.Fitting;

/// <summary>The inner loops of a line's fit, on complex numbers as they lie in memory.</summary>
/// <remarks>
/// A register holds whole numbers, each real part beside its imaginary one. The cross terms of a product come from
/// swapping those, with a sign that alternates. What is left at the end goes one by one.
/// </remarks>
internal static unsafe class TraceKernels
{
    private static ReadOnlySpan<double> Signs => [-1, 1, -1, 1, -1, 1, -1, 1];

    /// <summary>a†b.</summary>
    public static Complex Dot(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        var job = new DotJob { A = a, B = b[..a.Length] };
        Lanes.Run(Hardware.Width, ref job);
        return job.Sum;
    }

    public static double Squares(ReadOnlySpan<Complex> a) =>
        LeastSquares.SumOfSquares(MemoryMarshal.Cast<Complex, double>(a));

    /// <summary>Re Σ conj aᵢ·aᵢ₊₁.</summary>
    public static double Correlation(ReadOnlySpan<Complex> a) =>
        TensorPrimitives.Dot(MemoryMarshal.Cast<Complex, double>(a[1..]), MemoryMarshal.Cast<Complex, double>(a[..^1]));

    public static void Scale(Span<Complex> a, double factor) =>
        LeastSquares.Scale(MemoryMarshal.Cast<Complex, double>(a), factor);

    /// <summary>Room for a trace that is about to be written whole.</summary>
    public static Complex[] Blank(int points) => GC.AllocateUninitializedArray<Complex>(points);

    /// <summary>A <see cref="DistortedLine"/> with a mild α, or none.</summary>
    public static Complex[] Line(Complex pole, Complex alpha, ReadOnlySpan<double> frequencies)
    {
        Complex[] line = Blank(frequencies.Length);
        var job = new LineJob { Pole = pole, Alpha = alpha, Frequencies = frequencies, Line = line };
        Lanes.Run(Hardware.Width, ref job);
        return line;
    }

    /// <summary>target += factor·a, for spans that do not overlap.</summary>
    public static void AddScaled(ReadOnlySpan<Complex> a, Complex factor, Span<Complex> target)
    {
        var job = new AddJob { A = a[..target.Length], Factor = factor, Target = target };
        Lanes.Run(Hardware.Width, ref job);
    }

    /// <summary>Each value times exp(2πi·rate·place).</summary>
    public static Complex[] Turned(Complex[] values, ReadOnlySpan<double> places, double rate)
    {
        Complex[] turned = Blank(values.Length);
        var job = new TurnJob { Values = values, Places = places[..values.Length], Rate = rate, Turned = turned };
        Lanes.Run(Hardware.Width, ref job);
        return turned;
    }

    /// <summary>Takes from a vector its parts along two orthonormal columns, and returns those parts.</summary>
    public static (Complex First, Complex Second) Reject(Complex[] first, Complex[] second, Span<Complex> vector)
    {
        int length = vector.Length;
        var job = new RejectJob { First = first.AsSpan(0, length), Second = second.AsSpan(0, length), Vector = vector };
        Lanes.Run(Hardware.Width, ref job);
        return job.Parts;
    }

    /// <summary>Two columns share each load and store of the vector.</summary>
    private ref struct RejectJob : ILaneJob
    {
        public ReadOnlySpan<Complex> First, Second;
        public Span<Complex> Vector;
        public (Complex, Complex) Parts;

        [MethodImpl(Hot)]
        public void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            int length = T.Count > 1 ? 2 * Vector.Length / T.Count * T.Count : 0, done = length / 2;
            fixed (Complex* first = First, second = Second, vector = Vector)
            fixed (double* signs = Signs)
            {
                double* a = (double*)first, b = (double*)second, v = (double*)vector;
                Products<T> one = default, other = default;
                for (int k = 0; k < length; k += T.Count)
                {
                    one.Add(a + k, v + k);
                    other.Add(b + k, v + k);
                }

                T sign = T.Load(signs);
                Complex p = one.Sum(sign) + ComplexVector.Dot(First[done..], Vector[done..]);
                Complex q = other.Sum(sign) + ComplexVector.Dot(Second[done..], Vector[done..]);
                T pRe = T.Of(p.Real), pIm = T.Of(p.Imaginary) * sign;
                T qRe = T.Of(q.Real), qIm = T.Of(q.Imaginary) * sign;
                for (int k = 0; k < length; k += T.Count)
                {
                    T x = T.Load(a + k), y = T.Load(b + k);
                    T rest = T.NegMulAdd(T.SwapPairs(x), pIm, T.NegMulAdd(x, pRe, T.Load(v + k)));
                    T.Store(T.NegMulAdd(T.SwapPairs(y), qIm, T.NegMulAdd(y, qRe, rest)), v + k);
                }

                for (int i = done; i < Vector.Length; i++)
                    vector[i] -= p * first[i] + q * second[i];
                Parts = (p, q);
            }
        }
    }

    private ref struct DotJob : ILaneJob
    {
        public ReadOnlySpan<Complex> A, B;
        public Complex Sum;

        [MethodImpl(Hot)]
        public void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            // Two sets of sums take turns, so that neither waits for its last addition.
            int k = 0, length = T.Count > 1 ? 2 * A.Length : 0;
            Products<T> one = default, other = default;
            fixed (Complex* first = A, second = B)
            fixed (double* signs = Signs)
            {
                double* a = (double*)first, b = (double*)second;
                for (; k + 2 * T.Count <= length; k += 2 * T.Count)
                {
                    one.Add(a + k, b + k);
                    other.Add(a + k + T.Count, b + k + T.Count);
                }

                if (k + T.Count <= length)
                {
                    one.Add(a + k, b + k);
                    k += T.Count;
                }

                Sum = one.Sum(T.Load(signs)) + other.Sum(T.Load(signs));
            }

            Sum += ComplexVector.Dot(A[(k / 2)..], B[(k / 2)..]);
        }
    }

    private struct Products<T>
        where T : unmanaged, ILanes<T>
    {
        public T Along, Across;

        [MethodImpl(Inline)]
        public void Add(double* a, double* b)
        {
            T x = T.Load(a), y = T.Load(b);
            Along = T.MulAdd(x, y, Along);
            Across = T.MulAdd(T.SwapPairs(x), y, Across);
        }

        [MethodImpl(Inline)]
        public readonly Complex Sum(T signs) => new(T.Sum(Along), T.Sum(Across * signs));
    }

    private ref struct AddJob : ILaneJob
    {
        public ReadOnlySpan<Complex> A;
        public Complex Factor;
        public Span<Complex> Target;

        [MethodImpl(Hot)]
        public readonly void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            int k = 0, length = T.Count > 1 ? 2 * A.Length : 0;
            fixed (Complex* source = A, target = Target)
            fixed (double* signs = Signs)
            {
                T real = T.Of(Factor.Real), imaginary = T.Of(Factor.Imaginary) * T.Load(signs);
                for (double* a = (double*)source, sum = (double*)target; k + T.Count <= length; k += T.Count)
                {
                    T x = T.Load(a + k);
                    T.Store(T.MulAdd(T.SwapPairs(x), imaginary, T.MulAdd(x, real, T.Load(sum + k))), sum + k);
                }
            }

            ComplexVector.AddScaled(A[(k / 2)..], Factor, Target[(k / 2)..]);
        }
    }

    private ref struct LineJob : ILaneJob
    {
        /// <summary>Newton's steps from the linear line's energy, which settle it for any mild α.</summary>
        private const int Steps = 3;

        public Complex Pole, Alpha;
        public ReadOnlySpan<double> Frequencies;
        public Span<Complex> Line;

        public readonly void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            int whole = Line.Length - Line.Length % T.Count;
            Fill<T>(0, whole);
            Fill<Lanes1>(whole, Line.Length);
        }

        [MethodImpl(Hot)]
        private readonly void Fill<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            T one = T.Of(1), center = T.Of(Pole.Real), perDecay = T.Of(1 / Pole.Imaginary);
            var alpha = ComplexLanes<T>.Of(Alpha);
            int steps = Alpha == 0 ? 0 : Steps;
            fixed (Complex* line = Line)
            fixed (double* frequencies = Frequencies)
            {
                for (int i = first; i < end; i += T.Count)
                {
                    var linear = new ComplexLanes<T>(one, (T.Load(frequencies + i) - center) * perDecay);
                    ComplexLanes<T> d = linear;
                    T energy = one / d.SquaredMagnitude();
                    for (int step = 0; step < steps; step++)
                    {
                        d = linear + alpha * (energy - one);
                        T size = d.SquaredMagnitude();
                        T slope = T.MulAdd(energy + energy, alpha.ConjugateTimes(d).Re, size);
                        energy -= T.MulAdd(energy, size, -one) / slope;
                    }

                    d = linear + alpha * (energy - one);
                    T.Scatter(d.Re * energy, -d.Im * energy, line + i, 1);
                }
            }
        }
    }

    private ref struct TurnJob : ILaneJob
    {
        public ReadOnlySpan<Complex> Values;
        public ReadOnlySpan<double> Places;
        public double Rate;
        public Span<Complex> Turned;

        [MethodImpl(Hot)]
        public readonly void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            int whole = Values.Length - Values.Length % T.Count;
            Turn<T>(0, whole);
            Turn<Lanes1>(whole, Values.Length);
        }

        [MethodImpl(Hot)]
        private readonly void Turn<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            fixed (Complex* values = Values, turned = Turned)
            fixed (double* places = Places)
            {
                for (int i = first; i < end; i += T.Count)
                {
                    ComplexLanes<T> value = T.Gather(values + i, 1) * Phasor.Of(T.Load(places + i) * T.Of(Rate));
                    T.Scatter(value.Re, value.Im, turned + i, 1);
                }
            }
        }
    }
}
