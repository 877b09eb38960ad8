using System.Diagnostics;

namespace QnmFast;

/// <summary>|z|² of each of a run of complex numbers.</summary>
internal readonly unsafe ref struct PowerKernel(ReadOnlySpan<Complex> values, Span<double> powers) : ILaneJob
{
    private readonly ReadOnlySpan<Complex> values = values;
    private readonly Span<double> powers = powers;

    [MethodImpl(Hot)]
    public void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(powers.Length == values.Length);
        fixed (Complex* source = values)
        fixed (double* destination = powers)
        {
            int i = 0;
            for (; i + T.Count <= values.Length; i += T.Count)
                T.Store(T.Gather(source + i, 1).SquaredMagnitude(), destination + i);
            for (; i < values.Length; i++)
                Lanes1.Store(Lanes1.Gather(source + i, 1).SquaredMagnitude(), destination + i);
        }
    }
}
