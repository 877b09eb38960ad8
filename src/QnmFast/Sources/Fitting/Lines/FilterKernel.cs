namespace QnmFast.Fitting;

/// <summary>Runs a short complex filter along values whose real and imaginary parts lie apart.</summary>
internal readonly unsafe ref struct FilterKernel : ILaneJob
{
    private readonly ReadOnlySpan<Complex> filter;
    private readonly ReadOnlySpan<double> real, imaginary;
    private readonly double weight;
    private readonly Span<double> energies;

    private FilterKernel(Complex[] filter, Span<double> real, Span<double> imaginary, double weight, double[] energies)
    {
        int needed = energies.Length + filter.Length - 1;
        this.filter = filter;
        this.real = real[..needed];
        this.imaginary = imaginary[..needed];
        this.weight = weight;
        this.energies = energies;
    }

    /// <summary>Adds weight·|Σ conj filterⱼ·valueᵢ₊ⱼ|² to each energy.</summary>
    public static void Add(
        Complex[] filter, Span<double> real, Span<double> imaginary, double weight, double[] energies)
    {
        var job = new FilterKernel(filter, real, imaginary, weight, energies);
        Lanes.Run(Hardware.Width, ref job);
    }

    public void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        int whole = energies.Length - energies.Length % T.Count;
        Add<T>(0, whole);
        Add<Lanes1>(whole, energies.Length);
    }

    [MethodImpl(Hot)]
    private void Add<T>(int first, int end)
        where T : unmanaged, ILanes<T>
    {
        fixed (double* re = real, im = imaginary, sums = energies)
        {
            for (int i = first; i < end; i += T.Count)
            {
                ComplexLanes<T> answer = default;
                for (int j = 0; j < filter.Length; j++)
                    answer += ComplexLanes<T>.Of(filter[j]).ConjugateTimes(new(T.Load(re + i + j), T.Load(im + i + j)));
                T.Store(T.MulAdd(answer.SquaredMagnitude(), T.Of(weight), T.Load(sums + i)), sums + i);
            }
        }
    }
}
