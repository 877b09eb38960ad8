using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

[Trait("Category", "Kernel")]
public class BatchTests
{
    private static readonly SolveMethod[] Methods = Enum.GetValues<SolveMethod>();

    internal static (Complex[] Poles, Complex[] Couplings) Join(IEnumerable<ModeSet> designs) =>
        ([.. designs.SelectMany(design => design.Poles.ToArray())],
            [.. designs.SelectMany(design => design.Couplings.ToArray())]);

    internal static ModeSet[] Designs(int count, int modes, int ports, double overlap = 0.3) =>
        [.. Enumerable.Range(0, count).Select(seed => Data.RandomModes(new Random(seed), modes, ports, overlap))];

    [Theory]
    [InlineData(1, 1, 3)]
    [InlineData(8, 2, 19)]
    [InlineData(20, 3, 9)]
    [InlineData(257, 2, 1)]
    public void SolutionAndInverseSatisfyTheDefinitionOfM(int modes, int ports, int count)
    {
        ModeSet[] designs = Designs(count, modes, ports);
        (Complex[] poles, Complex[] couplings) = Join(designs);
        Complex M(ModeSet d, int n, int l) =>
            ComplexVector.Dot(d.CouplingsOf(n), d.CouplingsOf(l))
                / (Complex.ImaginaryOne * (d.Poles[l] - Complex.Conjugate(d.Poles[n])));
        Complex[][] matrices =
        [
            .. designs.Select(d =>
                Enumerable.Range(0, modes * modes).Select(i => M(d, i / modes, i % modes)).ToArray()),
        ];
        Complex[] TimesM(Complex[] x, int columns) =>
            [
                .. x.Select(
                    (_, i) =>
                        Enumerable
                            .Range(0, modes)
                            .Aggregate(
                                Complex.Zero,
                                (sum, l) =>
                                    sum
                                    + matrices[i / columns / modes][i / columns % modes * modes + l]
                                        * x[(i / columns / modes * modes + l) * columns + i % columns])),
            ];

        foreach (var options in
            from width in Data.Widths from method in Methods select new BatchOptions { Width = width, Method = method })
        {
            Complex[] k = new Complex[couplings.Length], inverse = new Complex[poles.Length * modes];
            var status = new SolveStatus[count];
            MMatrixBatch.Solve(poles, couplings, modes, ports, k, status, options);
            Near([.. couplings.Select(Complex.Conjugate)], TimesM(k, ports), 1e-13);
            MMatrixBatch.Invert(poles, couplings, modes, ports, inverse, status, options);
            Near(
                [.. inverse.Select((_, i) => new Complex(i / modes % modes == i % modes ? 1 : 0, 0))],
                TimesM(inverse, modes),
                1e-12);
            Assert.All(status, item => Assert.Equal(SolveStatus.Ok, item));
        }
    }

    [Theory]
    [InlineData(6)]
    [InlineData(260)]
    public void BadItemsOrderAndThreadsLeaveEveryOtherBitAlone(int modes)
    {
        const int Count = 11;
        (Complex[] poles, Complex[] couplings) = Join(Designs(Count, modes, 2));
        foreach (SolveMethod method in Methods.Except([SolveMethod.Lapack]))
        {
            Complex[] clean = new Complex[couplings.Length], k = new Complex[couplings.Length];
            var status = new SolveStatus[Count];
            MMatrixBatch.Solve(poles, couplings, modes, 2, clean, status, new() { Method = method });

            Complex[] w = [.. poles.Chunk(modes).Reverse().SelectMany(design => design)],
                d = [.. couplings.Chunk(2 * modes).Reverse().SelectMany(design => design)];
            (w[modes], w[2 * modes], w[3 * modes + 1]) = (Complex.NaN, new(0.5, 0.1), new(double.PositiveInfinity, -1));
            (d[8 * modes], d[8 * modes + 1]) = (0, 0);
            (w[5 * modes + 2], d[10 * modes + 4], d[10 * modes + 5]) =
                (w[5 * modes], 3 * d[10 * modes], 3 * d[10 * modes + 1]);
            MMatrixBatch.Solve(w, d, modes, 2, k, status, new() { Method = method, Run = new() { Threads = 3 } });

            for (int item = 0; item < Count; item++)
            {
                Assert.Equal(
                    item == 5 ? SolveStatus.Singular
                        : item is >= 1 and <= 4 ? SolveStatus.InvalidInput
                        : SolveStatus.Ok,
                    status[item]);
                Complex[] own = k.Chunk(2 * modes).ElementAt(item);
                Assert.True(
                    status[item] == SolveStatus.Ok
                        ? own.SequenceEqual(clean.Chunk(2 * modes).ElementAt(Count - 1 - item))
                        : own.All(Complex.IsNaN));
            }
        }
    }

    [Fact]
    public void OnlySchurSolvesHeavyOverlap()
    {
        var modes = new ExpandedModes(Data.Modes("overlapping"));
        foreach (SolveMethod method in Methods)
        {
            var status = new SolveStatus[1];
            MMatrixBatch.Solve(
                modes.Poles, modes.Couplings, 60, 2, new Complex[120], status, new() { Method = method });
            Assert.Equal(method is SolveMethod.Auto or SolveMethod.Schur, status[0] == SolveStatus.Ok);
        }
    }

    [Theory]
    [InlineData("metasurface", 1e-12)]
    [InlineData("seven-port", 1e-12)]
    [InlineData("no-mirror", 1e-12)]
    [InlineData("high-q", 1e-12)]
    [InlineData("unused-ports", 1e-12)]
    [InlineData("overlapping", 1e-12)]
    [InlineData("coalescing", 1e-9)]
    public void BatchedSweepMatchesTheReferenceAmongOtherDesigns(string name, double tolerance)
    {
        ModeSet modes = Data.Modes(name);
        (double[] f, Complex[] expected) = Data.Spectrum(name + ".s");
        ModeSet[] others =
        [
            .. Designs(10, modes.Count, modes.Ports)
                .Select(other =>
                    new ModeSet(other.Poles, other.Couplings, other.Ports, new() { Mirror = modes.Mirror })),
        ];
        (Complex[] poles, Complex[] couplings) = Join([.. others[..3], modes, .. others[3..]]);
        poles[0] = new(0.3, 0);
        var s = new Complex[11 * expected.Length];
        var status = new SolveStatus[11];
        new DesignBatch(modes.Count, modes.Ports, f, new() { Mirror = modes.Mirror })
            .Sweep(poles, couplings, s, status);

        Complex[][] spectra = [.. s.Chunk(expected.Length)];
        Assert.Equal([SolveStatus.InvalidInput, .. new SolveStatus[10]], status);
        Assert.True(spectra[0].All(Complex.IsNaN));
        Near(expected, spectra[3], tolerance);
        Near(others[9].Sweep(f), spectra[10], 1e-12);
    }

    [Fact]
    public void BatchedSweepSharesABackgroundAndAllocatesNothing()
    {
        var shared = new ModeSetOptions
        {
            Direct = new Complex[] { 0.6, 0.8, 0.8, -0.6 },
            PortDelays = new[] { 0.2, 0 },
        };
        ModeSet[] designs = Designs(70, 5, 2);
        (Complex[] poles, Complex[] couplings) = Join(designs);
        double[] f = FrequencyGrid.Uniform(0, 1, 30);
        var batch = new DesignBatch(5, 2, f, shared);
        Complex[] s = new Complex[70 * 120], threaded = new Complex[s.Length], k = new Complex[couplings.Length];
        var status = new SolveStatus[70];
        NoAllocation(() => batch.Sweep(poles, couplings, s, status));
        NoAllocation(() => MMatrixBatch.Solve(poles, couplings, 5, 2, k, status));
        batch.Sweep(poles, couplings, threaded, status, new() { Threads = 2 });
        Assert.True(s.SequenceEqual(threaded));
        Near(
            [.. designs.SelectMany(design => new ModeSet(design.Poles, design.Couplings, 2, shared).Sweep(f))],
            s,
            1e-13);
    }
}
