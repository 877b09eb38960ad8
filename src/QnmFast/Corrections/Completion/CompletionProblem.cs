namespace QnmFast;

/// <summary>
/// The residuals of a <see cref="Supplement"/>: the asymmetry of S, any misfit, and a pull to its seeds.
/// </summary>
/// <remarks>
/// The table's couplings are the device's true ones, so they already hold the delays: the rational part of the model
/// gets diag exp(−2πi·w·τ)·D. Port delays do not change |S − Sᵗ|, so they enter only at the samples.
/// One problem serves one thread.
/// </remarks>
internal sealed class CompletionProblem
{
    /// <summary>What a residue's asymmetry counts for, beside that of S on the grid.</summary>
    private const double ResidueWeight = 0.01;

    private readonly ModeSet modes;
    private readonly DirectSamples? samples;
    private readonly double[] grid, sampleWeights;
    private readonly int[] known;
    private readonly Entry[] entries;
    private readonly double scale, gridWeight;
    private Buffers? buffers;

    /// <param name="modes">The table.</param>
    /// <param name="samples">Direct data, if there is any.</param>
    /// <param name="doubtsLines">Whether samples near sharp lines count for less.</param>
    public CompletionProblem(ModeSet modes, DirectSamples? samples, bool doubtsLines = false)
    {
        this.modes = modes;
        this.samples = samples;
        double[] sampled = samples?.Frequencies.ToArray() ?? [];
        Range = ModeRange.Of(modes, sampled);
        entries = Entry.All(modes.Ports, symmetric: false);
        scale = ExpandedModes.ScaleFor([.. modes.Poles, Range.Top, Range.Span]);
        grid = Range.AsymmetryGrid(modes);
        gridWeight = 1 / Math.Sqrt(grid.Length * Math.Max(1, Ports * (Ports - 1) / 2));

        known =
        [
            .. Enumerable.Range(0, sampled.Length * entries.Length)
                .Where(i => samples!.HasValue(i) || samples.HasOnlyPower(i)),
        ];
        sampleWeights =
            [.. sampled.Select(frequency => (doubtsLines ? Trust(frequency) : 1) / Math.Sqrt(known.Length))];
        KnownNumbers = known.Sum(i => samples!.HasValue(i) ? 2 : 1);
        AddedLoss = modes.LossyPoles.IsEmpty ? 0 : TypicalLoss(modes);
    }

    public ModeRange Range { get; }

    /// <summary>The real numbers that the samples give.</summary>
    public int KnownNumbers { get; }

    /// <summary>The decay that absorption adds to an added mode: the median of what it adds to the table's.</summary>
    public double AddedLoss { get; }

    /// <summary>The error in S that an offset of one counts as.</summary>
    public double Pull { get; set; }

    private int Ports => modes.Ports;

    private int AsymmetryLength => grid.Length * Ports * (Ports - 1);

    public int Length(Supplement supplement) =>
        AsymmetryLength + KnownNumbers + supplement.Offsets.Length
            + (modes.Count + supplement.Seeds.Length) * Ports * (Ports - 1);

    /// <summary>About how many multiplications one set of residuals takes.</summary>
    public double Work(int added) =>
        2.0 * (modes.Count + added) * Ports * (grid.Length * Ports + 4 * (modes.Count + added));

    /// <summary>The root mean square asymmetry, and misfit.</summary>
    public (double Asymmetry, double Misfit) Errors(Supplement supplement)
    {
        double[] residuals = new double[Length(supplement)];
        Write(supplement, residuals);
        static double Norm(ReadOnlySpan<double> part) =>
            Math.Sqrt(System.Numerics.Tensors.TensorPrimitives.SumOfSquares(part));
        return (Norm(residuals.AsSpan(0, AsymmetryLength)), Norm(residuals.AsSpan(AsymmetryLength, KnownNumbers)));
    }

    [MethodImpl(Hot)]
    public void Write(Supplement supplement, Span<double> residuals)
    {
        int ports = Ports, row = 0;
        Span<double> delays = stackalloc double[ports];
        supplement.WriteDelays(Range.Span, delays);
        Buffers work = Solve(supplement, delays);

        Span<Complex> s = Sweep(work, work.Poles, grid);
        for (int i = 0; i < grid.Length; i++)
        {
            for (int p = 1; p < ports; p++)
            {
                for (int q = 0; q < p; q++)
                {
                    Complex gap = (s[(i * ports + p) * ports + q] - s[(i * ports + q) * ports + p]) * gridWeight;
                    residuals[row++] = gap.Real;
                    residuals[row++] = gap.Imaginary;
                }
            }
        }

        if (samples is not null)
            WriteMisfit(Sweep(work, work.LossyPoles, samples.Frequencies.Span), delays, residuals[row..]);
        row += KnownNumbers;
        foreach (double offset in supplement.Offsets)
            residuals[row++] = Pull * offset;
        WriteResidueAsymmetry(work, modes.Count + supplement.Seeds.Length, residuals[row..]);
    }

    /// <summary>The table's own modes in their order, and then the added ones, marked as background.</summary>
    public ModeSet Apply(Supplement supplement)
    {
        int ports = Ports, count = modes.Count + supplement.Seeds.Length;
        double[] delays = new double[ports];
        supplement.WriteDelays(Range.Span, delays);

        // Symmetry cannot show a delay that all ports share.
        double common = samples?.S.IsEmpty == false ? 0 : delays.Min();
        delays = [.. delays.Select(delay => delay - common)];
        Complex[] poles = new Complex[count];
        Complex[] lossyPoles = new Complex[count];
        Complex[] couplings = new Complex[count * ports];
        for (int n = 0; n < count; n++)
            (poles[n], lossyPoles[n]) = WriteMode(supplement, n, delays, couplings.AsSpan(n * ports, ports));
        for (int n = 0; n < count; n++)
        {
            Span<Complex> own = couplings.AsSpan(n * ports, ports);
            int port = CouplingPenalty.ReferencePort(own);
            ComplexVector.Scale(own, (n < modes.Count ? modes.CouplingsOf(n)[port] : 1) / own[port]);
        }

        return new ModeSet(
            poles,
            couplings,
            ports,
            modes.Options with
            {
                LossyPoles = modes.LossyPoles.IsEmpty ? default : lossyPoles,
                Background = Enumerable
                    .Range(0, count)
                    .Select(n => n >= modes.Count || (!modes.Background.IsEmpty && modes.Background[n]))
                    .ToArray(),
                PoleErrors = modes.PoleErrors.IsEmpty
                    ? default
                    : (Complex[])[.. modes.PoleErrors, .. supplement.Seeds.Select(_ => Complex.NaN)],
                PortDelays = delays.Select((delay, p) => delay + modes.PortDelays[p]).ToArray(),
            });
    }

    private static double TypicalLoss(ModeSet modes)
    {
        double[] losses =
        [
            .. Enumerable.Range(0, modes.Count)
                .Select(n => modes.Poles[n].Imaginary - modes.LossyPoles[n].Imaginary)
                .Order(),
        ];
        return Math.Max(0, losses[losses.Length / 2]);
    }

    /// <summary>
    /// The samples and the table come from different solvers, which may put a sharp line a width apart. That changes S
    /// at a distance d by (γ/d)², so samples near such a line count for less.
    /// </summary>
    private double Trust(double frequency)
    {
        IEnumerable<Complex> sharp = modes.Poles.ToArray().Where(pole => -pole.Imaginary < Range.Span / 30);
        double doubt = sharp.Sum(pole => pole.Imaginary * pole.Imaginary / (frequency - pole).SquaredMagnitude());
        return 1 / double.Hypot(1, doubt / 0.01);
    }

    private (Complex Pole, Complex LossyPole) WriteMode(
        Supplement supplement,
        int mode,
        ReadOnlySpan<double> delays,
        Span<Complex> couplings)
    {
        if (mode >= modes.Count)
        {
            Complex added = supplement.WriteMode(mode - modes.Count, modes.Mirror, couplings);
            return (added, added - new Complex(0, AddedLoss));
        }

        modes.CouplingsOf(mode).CopyTo(couplings);
        PortDelaySearch.Undelay(modes.Poles[mode], delays, couplings);
        return (modes.Poles[mode], (modes.LossyPoles.IsEmpty ? modes.Poles : modes.LossyPoles)[mode]);
    }

    /// <summary>Lists every pole with its mirror, and finds the residues.</summary>
    [MethodImpl(Hot)]
    private Buffers Solve(Supplement supplement, ReadOnlySpan<double> delays)
    {
        int ports = Ports, count = modes.Count + supplement.Seeds.Length, order = 0;
        if (buffers is null || buffers.Poles.Length < 2 * count)
            buffers = new Buffers(2 * count, modes, scale, Math.Max(grid.Length, samples?.Frequencies.Length ?? 0));
        Buffers work = buffers;
        for (int n = 0; n < count; n++)
        {
            Span<Complex> own = work.Couplings.AsSpan(order * ports, ports);
            (Complex pole, Complex lossyPole) = WriteMode(supplement, n, delays, own);
            ComplexVector.Normalize(own);
            work.Poles[order] = pole * scale;
            work.LossyPoles[order++] = lossyPole * scale;
            if (!modes.Mirror || pole.Real == 0)
                continue;
            Span<Complex> mirror = work.Couplings.AsSpan(order * ports, ports);
            own.CopyTo(mirror);
            ComplexVector.Conjugate(mirror);
            work.Poles[order] = Mirrors.Of(pole * scale);
            work.LossyPoles[order++] = Mirrors.Of(lossyPole * scale);
        }

        int length = order * ports;
        SchurRecursion.Solve(
            work.Poles.AsSpan(0, order),
            work.Couplings,
            ports,
            work.Directions,
            work.Solution,
            Hardware.Width);
        PoleExpansion.RightVectors(work.Solution.AsSpan(0, length), modes.Direct, ports, work.Right);
        work.Plan.Poles!.Reset(order, folded: false);
        return work;
    }

    [MethodImpl(Hot)]
    private Span<Complex> Sweep(Buffers work, Complex[] poles, ReadOnlySpan<double> frequencies)
    {
        PoleTable table = work.Plan.Poles!;
        for (int n = 0; n < table.Count; n++)
        {
            table.SetPole(n, poles[n]);
            foreach (Entry entry in entries)
                table.SetResidue(
                    n,
                    entry.Source,
                    poles[n],
                    work.Couplings[n * Ports + entry.Row] * work.Right[n * Ports + entry.Column]);
        }

        Span<Complex> s = work.S.AsSpan(0, frequencies.Length * entries.Length);
        Sweeper.Interleaved(work.Plan, new(frequencies), entries, s, entries.Length, null);
        return s;
    }

    /// <summary>
    /// The modes beyond the grid have to be nearly reciprocal too, or the last tuning would undo what was gained.
    /// </summary>
    [MethodImpl(Hot)]
    private void WriteResidueAsymmetry(Buffers work, int count, Span<double> residuals)
    {
        for (int n = 0, pole = 0, row = 0; n < count; n++)
        {
            ReadOnlySpan<Complex> left = work.Couplings.AsSpan(pole * Ports, Ports);
            ReadOnlySpan<Complex> right = work.Right.AsSpan(pole * Ports, Ports);
            double weight = ResidueWeight / -work.Poles[pole].Imaginary;
            for (int p = 1; p < Ports; p++)
            {
                for (int q = 0; q < p; q++)
                {
                    Complex gap = (left[p] * right[q] - left[q] * right[p]) * weight;
                    residuals[row++] = gap.Real;
                    residuals[row++] = gap.Imaginary;
                }
            }

            pole += modes.Mirror && work.Poles[pole].Real != 0 ? 2 : 1;
        }
    }

    [MethodImpl(Hot)]
    private void WriteMisfit(ReadOnlySpan<Complex> s, ReadOnlySpan<double> delays, Span<double> residuals)
    {
        int row = 0;
        foreach (int i in known)
        {
            int sample = i / entries.Length;
            int p = i / Ports % Ports;
            int q = i % Ports;
            if (!samples!.HasValue(i))
            {
                residuals[row++] = (s[i].SquaredMagnitude() - samples.Power.Span[i]) * sampleWeights[sample];
                continue;
            }

            double delay = delays[p] + delays[q] + modes.PortDelays[p] + modes.PortDelays[q];
            Complex delayed =
                s[i] * Complex.FromPolarCoordinates(1, Math.Tau * samples.Frequencies.Span[sample] * delay);
            Complex gap = (delayed - samples.S.Span[i]) * sampleWeights[sample];
            residuals[row++] = gap.Real;
            residuals[row++] = gap.Imaginary;
        }
    }

    private sealed class Buffers(int poles, ModeSet modes, double scale, int points)
    {
        public Complex[] Poles { get; } = new Complex[poles];

        public Complex[] LossyPoles { get; } = new Complex[poles];

        public Complex[] Couplings { get; } = new Complex[poles * modes.Ports];

        public Complex[] Directions { get; } = new Complex[poles * modes.Ports];

        public Complex[] Solution { get; } = new Complex[poles * modes.Ports];

        public Complex[] Right { get; } = new Complex[poles * modes.Ports];

        public Complex[] S { get; } = new Complex[points * modes.Ports * modes.Ports];

        public SweepPlan Plan { get; } = new(modes.Ports, Hardware.Width, modes.DirectOrDefault())
        {
            Scale = scale,
            Poles = new PoleTable(poles, modes.Ports * modes.Ports),
        };
    }
}
