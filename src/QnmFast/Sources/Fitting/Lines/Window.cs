using System.Numerics.Tensors;

namespace QnmFast.Fitting;

/// <summary>A line that has been fitted, with its height in each trace.</summary>
internal sealed record KnownLine(Complex Pole, Complex[] Heights)
{
    /// <summary>The line that is 1 at its centre: iγ/(f − w).</summary>
    [MethodImpl(Inline)]
    public static Complex Shape(Complex pole, double frequency)
    {
        double detuning = (pole.Real - frequency) / pole.Imaginary, real = 1 / (1 + detuning * detuning);
        return new(real, detuning * real);
    }

    public static Complex Shape(Complex pole, Complex frequency) =>
        new Complex(0, -pole.Imaginary) / (frequency - pole);
}

/// <summary>A stretch of the traces without the lines around it, and the polynomials of its baseline.</summary>
internal sealed class Window
{
    /// <summary>A longer stretch is averaged in bins, if its narrowest line keeps so many to a decay.</summary>
    private const int MostPoints = 2048, BinsPerDecay = 16;

    /// <summary>A rough fit needs only so many, however short the stretch.</summary>
    private const int RoughBinsPerDecay = 3;

    private readonly List<Complex[]> polynomials = [];

    /// <summary>Their recurrence: b[k + 1]·p[k + 1] = (x − a[k])·p[k] − b[k]·p[k − 1].</summary>
    private readonly List<(double A, double B)> recurrence = [];
    private (double[]? Last, double[]? Before) lastTwo;

    /// <param name="data">The traces.</param>
    /// <param name="points">The stretch.</param>
    /// <param name="known">The lines to take out.</param>
    /// <param name="narrowest">The least decay that has to stay resolved.</param>
    /// <param name="isRough">Whether it is only for a first fit.</param>
    public Window(LineData data, Range points, KnownLine[] known, double narrowest, bool isRough = false)
    {
        double[] all = data.Frequencies[points];
        (Data, Points, Known, Band) = (data, points, known, new FrequencyBand(all[0], all[^1]));
        double perDecay = narrowest * all.Length / Band.Width;
        double most = Math.Min(all.Length / (MostPoints / 2), perDecay / BinsPerDecay);
        int bin = (int)Math.Max(1, isRough ? perDecay / RoughBinsPerDecay : most);
        Frequencies = Binned(all, bin);
        Places = Array.ConvertAll(Frequencies, frequency => PlaceOf(frequency).Real);
        Traces = new Complex[data.Traces.Length][];
        for (int e = 0; e < Traces.Length; e++)
        {
            Complex[] trace = data.Traces[e][points];
            double power = 0;
            foreach (Complex value in trace)
                power = double.MaxNative(power, value.SquaredMagnitude());
            Level = Math.Max(Level, Math.Sqrt(power));
            for (int i = 0; known.Length > 0 && i < trace.Length; i++)
                trace[i] -= KnownAt(e, all[i]);
            Traces[e] = Binned(trace, bin);
        }
    }

    public LineData Data { get; }

    public Range Points { get; }

    public KnownLine[] Known { get; }

    public FrequencyBand Band { get; }

    public double[] Frequencies { get; }

    /// <summary>The same from −1 to 1.</summary>
    public double[] Places { get; }

    public Complex[][] Traces { get; }

    /// <summary>The largest magnitude in it.</summary>
    public double Level { get; }

    /// <summary>The turns that give back what was taken from each trace for its cable.</summary>
    public double[] NoCables => Array.ConvertAll(Data.Delays, delay => -Math.PI * delay * Band.Width);

    public int Count => Places.Length;

    /// <summary>The means of so many values at a time; those that are left over are dropped.</summary>
    public static T[] Binned<T>(T[] values, int bin)
        where T : INumberBase<T>
    {
        if (bin == 1)
            return values;
        var means = new T[values.Length / bin];
        T share = T.CreateChecked(1.0 / bin);
        for (int k = 0; k < means.Length; k++)
        {
            T sum = T.Zero;
            foreach (T value in values.AsSpan(k * bin, bin))
                sum += value;
            means[k] = sum * share;
        }

        return means;
    }

    public Complex PlaceOf(Complex frequency) => (frequency - Band.Center).Times(2 / Band.Width);

    public int IndexAt(double frequency) => LineData.IndexIn(Frequencies, frequency);

    public double SpacingAt(double frequency)
    {
        int above = Math.Clamp(IndexAt(frequency), 1, Count - 1);
        return Frequencies[above] - Frequencies[above - 1];
    }

    /// <summary>The part of a trace that was taken out. A power has each line and its conjugate.</summary>
    public Complex KnownAt(int trace, double frequency)
    {
        Complex sum = 0;
        foreach (KnownLine line in Known)
            sum += line.Heights[trace] * KnownLine.Shape(line.Pole, frequency);
        return Data.IsPower ? 2 * sum.Real : sum;
    }

    /// <summary>The polynomial of a degree that is orthonormal on these points.</summary>
    public Complex[] Polynomial(int degree)
    {
        while (polynomials.Count <= degree)
            polynomials.Add(NextPolynomial());
        return polynomials[degree];
    }

    /// <summary>Writes the first polynomials' values at any frequency.</summary>
    public void PolynomialsAt(Complex frequency, Span<Complex> values)
    {
        Complex x = PlaceOf(frequency);
        Complex last = 1 / recurrence[0].B, before = 0;
        values[0] = last;
        for (int k = 1; k < values.Length; k++)
        {
            (double a, double b) = recurrence[k - 1];
            (before, last) = (last, ((x - a) * last - before.Times(b)).Times(1 / recurrence[k].B));
            values[k] = last;
        }
    }

    /// <summary>Stieltjes's procedure, on the real parts of the last two.</summary>
    [MethodImpl(Hot)]
    private Complex[] NextPolynomial()
    {
        double[] next = GC.AllocateUninitializedArray<double>(Count);
        if (recurrence is [.., var (a, b)])
        {
            TensorPrimitives.AddMultiply(Places, -a, lastTwo.Last, next);
            if (recurrence.Count > 1)
                TensorPrimitives.MultiplyAdd(lastTwo.Before, -b, next, next);
        }
        else
        {
            Array.Fill(next, 1);
        }

        double norm = Math.Sqrt(LeastSquares.SumOfSquares(next));
        LeastSquares.Scale(next, 1 / norm);
        double[] weighted = lastTwo.Before ?? GC.AllocateUninitializedArray<double>(Count);
        TensorPrimitives.Multiply<double>(Places, next, weighted);
        recurrence.Add((TensorPrimitives.Dot<double>(weighted, next), norm));
        lastTwo = (next, lastTwo.Last);

        Complex[] polynomial = TraceKernels.Blank(Count);
        for (int i = 0; i < polynomial.Length; i++)
            polynomial[i] = next[i];
        return polynomial;
    }
}
