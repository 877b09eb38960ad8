using System.Runtime.InteropServices;

namespace QnmFast.Fitting;

/// <summary>The inner loops of a line's fit, on complex numbers as they lie in memory.</summary>
/// <remarks>
/// A vector that is loaded one double further on has each imaginary part in its real part's lane. So the cross terms
/// need no shuffle, and only a mask of the even lanes. The ends, where that would read too far, go one by one.
/// </remarks>
internal static unsafe class TraceKernels
{
    private static ReadOnlySpan<double> Alternating => [1, 0, 1, 0, 1, 0, 1, 0, 1];

    /// <summary>a†b.</summary>
    public static Complex Dot(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        var job = new DotJob { A = a, B = b[..a.Length] };
        Lanes.Run(Hardware.Width, ref job);
        return job.Sum;
    }

    public static double Squares(ReadOnlySpan<Complex> a) =>
        LeastSquares.SumOfSquares(MemoryMarshal.Cast<Complex, double>(a));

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

    private ref struct DotJob : ILaneJob
    {
        public ReadOnlySpan<Complex> A, B;
        public Complex Sum;

        [MethodImpl(Hot)]
        public void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            int k = 0, last = 2 * A.Length - T.Count;
            T along = T.Of(0), ahead = along, behind = along;
            fixed (Complex* first = A, second = B)
            fixed (double* even = Alternating)
            {
                for (double* a = (double*)first, b = (double*)second; T.Count > 1 && k < last; k += T.Count)
                {
                    along = T.MulAdd(T.Load(a + k), T.Load(b + k), along);
                    ahead = T.MulAdd(T.Load(a + k), T.Load(b + k + 1), ahead);
                    behind = T.MulAdd(T.Load(a + k + 1), T.Load(b + k), behind);
                }

                Sum = new(T.Sum(along), T.Sum((ahead - behind) * T.Load(even)));
            }

            Sum += ComplexVector.Dot(A[(k / 2)..], B[(k / 2)..]);
        }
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
            int head = Math.Min(1, A.Length), k = 2 * head, last = 2 * A.Length - T.Count;
            fixed (Complex* source = A, target = Target)
            fixed (double* even = Alternating)
            {
                T real = T.Of(Factor.Real), imaginary = T.Of(Factor.Imaginary);
                T intoReal = -imaginary * T.Load(even), intoImaginary = imaginary * T.Load(even + 1);
                for (double* a = (double*)source, sum = (double*)target; T.Count > 1 && k < last; k += T.Count)
                {
                    T value = T.MulAdd(T.Load(a + k), real, T.Load(sum + k));
                    value = T.MulAdd(T.Load(a + k + 1), intoReal, value);
                    T.Store(T.MulAdd(T.Load(a + k - 1), intoImaginary, value), sum + k);
                }
            }

            ComplexVector.AddScaled(A, Factor, Target[..head]);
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
