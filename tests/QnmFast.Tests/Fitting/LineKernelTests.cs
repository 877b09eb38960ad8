using QnmFast.Fitting;
using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

/// <summary>The short cuts of a line's fit, each against the long way.</summary>
public class LineKernelTests
{
    [Fact]
    [Trait("Category", "Kernel")]
    public void TheKernelsAgreeWithPlainLoopsAtEveryLength()
    {
        var random = new Random(1);
        for (int length = 0; length < 20; length++)
        {
            Complex[] a = new Complex[length].Noisy(random, 1), b = new Complex[length].Noisy(random, 1);
            double[] places = [.. a.Select(_ => random.NextDouble())];
            Complex factor = random.NextComplex();
            Near(ComplexVector.Dot(a, b), TraceKernels.Dot(a, b), 1e-13);
            Complex[] turned = TraceKernels.Turned(a, places, 3), sum = [.. b];
            TraceKernels.AddScaled(a, factor, sum);
            Complex[] rest = [.. sum];
            (Complex p, Complex q) = TraceKernels.Reject(a, b, rest);
            Near([ComplexVector.Dot(a, sum), ComplexVector.Dot(b, sum)], [p, q], 1e-13);
            for (int i = 0; i < length; i++)
            {
                Near(sum[i] - p * a[i] - q * b[i], rest[i], 1e-13);
                Near(a[i] * Networks.Delay(places[i], 3), turned[i], 1e-13);
                Near(b[i] + factor * a[i], sum[i], 1e-13);
            }
        }
    }

    [Fact]
    [Trait("Category", "Kernel")]
    public void TheFilterAgreesWithAPlainLoopAtEveryLength()
    {
        var random = new Random(2);
        Complex[] filter = new Complex[3].Noisy(random, 1);
        for (int length = 0; length < 20; length++)
        {
            Complex[] values = new Complex[length + 2].Noisy(random, 1);
            double[] real = [.. values.Select(z => z.Real)], imaginary = [.. values.Select(z => z.Imaginary)];
            double[] energies = [.. Enumerable.Repeat(1.0, length)];
            FilterKernel.Add(filter, real, imaginary, 0.5, energies);
            for (int i = 0; i < length; i++)
                Near(1 + ComplexVector.Dot(filter, values.AsSpan(i)).SquaredMagnitude() / 2, energies[i], 1e-13);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(1000)]
    public void SelectionFindsWhatSortingDoes(int distinct)
    {
        var random = new Random(distinct);
        for (int length = 1; length < 200; length += 7)
        {
            double[] values = [.. Enumerable.Range(0, length).Select(_ => (double)random.Next(distinct))];
            double[] sorted = [.. values.Order()];
            int rank = random.Next(length);
            Assert.Equal(sorted[rank], OrderStatistics.Select(values, rank));
            Assert.Equal(sorted[..rank], values[..rank].Order());
        }
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(0, true)]
    public void ARicherModelIsForetoldAsItIsFitted(int degree, bool isDistorted)
    {
        double[] f = FrequencyGrid.Uniform(0.99, 1.01, 301);
        static Complex[] At(double x)
        {
            Complex line = 0.4 / new Complex(1, -(x - 1) / 1e-3), cable = Networks.Delay(x, 20);
            return [cable * (1 - line), line, line, 1 - line / 2];
        }

        var data = new LineData(f, f.SelectMany(At).ToArray().Noisy(new(3), 2e-3), 2, band: null, isPower: false);
        var window = new Window(data, .., [], narrowest: 1e-3);
        var refinement = new LineRefinement(default);
        LineFit plain = refinement.Run(window, new([new(1, -1e-3)], window.NoCables), enough: 0);
        LineModel richer = isDistorted ? plain.Model.Distorted() : plain.Model with { Degree = degree };
        LineSolution foretold = new LineTangent(plain, isEnriched: true).Foretold(richer)!;
        LineFit fitted = refinement.Run(window, richer, steps: 1);

        Near(fitted.Squares, foretold.Squares, 0.05 * (plain.Squares - fitted.Squares));
        Near(fitted.Poles[0], foretold.Poles[0], 0.05 * (plain.Poles[0] - fitted.Poles[0]).Magnitude);
        double moved = plain.Heights(0).Zip(fitted.Heights(0), (a, b) => (a - b).Magnitude).Max();
        Near(fitted.Heights(0), foretold.Heights(0), 0.05 * moved);
    }
}
