namespace QnmFast;

/// <summary>One thread's buffers for a <see cref="DesignBatch"/>: a vector's worth of expanded designs, and the tables of one.</summary>
internal sealed class DesignWorker
{
    public const int Capacity = Lanes.MaxCount;

    private readonly int listed, ports;
    private readonly bool mirror, folded, plainBackground;
    private readonly Complex[] poles, lossyPoles, couplings, directions, solutions, right;
    private readonly double[] scales = new double[Capacity], sizes;
    private readonly SolveStatus[] status = new SolveStatus[Capacity];
    private readonly bool[] paired;
    private readonly int[] terms;
    private readonly PoleTable table;
    private readonly SweepPlan plan;
    private double[] spare = [];
    private int count, order, current;

    public DesignWorker(DesignBatch batch)
    {
        ModeSet shared = batch.Shared;
        (listed, ports, mirror, plainBackground) = (batch.Modes, batch.Ports, shared.Mirror, shared.Direct.IsEmpty);
        folded = mirror && DirectMatrix.IsReal(shared.DirectOrDefault());
        int most = mirror ? 2 * listed : listed;
        poles = new Complex[Capacity * most];
        lossyPoles = new Complex[poles.Length];
        couplings = new Complex[poles.Length * ports];
        directions = new Complex[couplings.Length];
        solutions = new Complex[couplings.Length];
        sizes = new double[most];
        right = new Complex[most * ports];
        (paired, terms) = (new bool[listed], [.. Enumerable.Range(0, most)]);
        table = new PoleTable(folded ? listed : most, ports * ports);
        plan = new SweepPlan(ports, Hardware.Width, shared.DirectOrDefault())
        {
            Delays = shared.PortDelays.ContainsAnyExcept(0) ? shared.PortDelays.ToArray() : null,
            Factors = new FactorTable(most, ports),
        };
    }

    public bool Folded => folded;

    public Complex[] Direct => plan.Direct;

    public double[]? Delays => plan.Delays;

    public bool IsLossy { get; private set; }

    public int Count => count;

    public int Order => order;

    /// <summary>What each design's frequencies were multiplied by.</summary>
    public ReadOnlySpan<double> Scales => scales;

    /// <summary>The group's poles, design after design, each mirror after its mode; and their couplings and K likewise.</summary>
    public Complex[] AllPoles => poles;

    /// <summary>The poles of S: the lossy ones if the group has them. The residues are those of the lossless poles.</summary>
    public Complex[] AllLossyPoles => IsLossy ? lossyPoles : poles;

    public Complex[] AllCouplings => couplings;

    public Complex[] AllSolutions => solutions;

    /// <summary>The poles that start a term of the sum: every one, or one of each pair when mirrors fold.</summary>
    public ReadOnlySpan<int> Terms => terms.AsSpan(0, folded ? listed : order);

    private ReadOnlySpan<Complex> Poles => poles.AsSpan(current * order, order);

    private ReadOnlySpan<Complex> LossyPoles => AllLossyPoles.AsSpan(current * order, order);

    private ReadOnlySpan<Complex> Couplings => couplings.AsSpan(current * order * ports, order * ports);

    private ReadOnlySpan<Complex> Solution => solutions.AsSpan(current * order * ports, order * ports);

    public bool IsPaired(int mode) => paired[mode];

    /// <summary>The other pole of a folded term; its own if it has none.</summary>
    [MethodImpl(Inline)]
    public int TwinOf(int term) => terms[term] + (folded && paired[term] ? 1 : 0);

    /// <summary>Aligned memory that is the task's own until the next call.</summary>
    public unsafe double* Spare(long doubles)
    {
        if (spare.Length < doubles + Lanes.MaxCount)
            spare = GC.AllocateUninitializedArray<double>(checked((int)doubles + Lanes.MaxCount), pinned: true);
        return Lanes.Align((double*)Unsafe.AsPointer(ref spare[0]));
    }

    public void Clear(bool lossy)
    {
        count = 0;
        IsLossy = lossy;
    }

    /// <summary>False if the group is full, or if this design has other modes on the axis than the group's.</summary>
    [MethodImpl(Hot)]
    public bool TryAdd(ReadOnlySpan<Complex> w, ReadOnlySpan<Complex> lossy, ReadOnlySpan<Complex> d)
    {
        if (count == 0)
            TakeShape(w);
        for (int n = 0; mirror && n < listed; n++)
        {
            if (paired[n] == Mirrors.IsOnAxis(w[n]))
                return false;
        }

        if (count == Capacity)
            return false;
        double scale = ExpandedModes.ScaleFor(w);
        if (IsLossy)
            scale = Math.Min(scale, ExpandedModes.ScaleFor(lossy));
        Span<Complex> own = poles.AsSpan(count * order, order), ownLossy = IsLossy ? lossyPoles.AsSpan(count * order, order) : [];
        Span<Complex> ownCouplings = couplings.AsSpan(count * order * ports, order * ports);
        scales[count++] = scale;
        for (int n = 0, at = 0; n < listed; n++, at++)
        {
            own[at] = w[n] * scale;
            for (int p = 0; p < ports; p++)
                ownCouplings[at * ports + p] = d[n * ports + p];
            bool isValid = CanBeSwept(own[at]);
            if (IsLossy)
                isValid &= CanBeSwept(ownLossy[at] = lossy[n] * scale) && Complex.IsFinite(lossy[n]);
            if (paired[n])
                Mirrors.Follow(at++, own, ownLossy, ownCouplings, ports);
            else if (mirror)
                isValid &= TryPutOnAxis(at, own, ownLossy, ownCouplings.Slice(at * ports, ports));

            // The solver reports NaN as invalid input.
            if (!isValid)
                own[at] = Complex.NaN;
        }

        return true;
    }

    public void Solve() => BatchSolver.Factor(poles, couplings, order, ports, directions, solutions, status.AsSpan(0, count), plan.Width);

    /// <summary>Makes a design of the group current. Ill-conditioned residues are no failure here: the product form needs none.</summary>
    public SolveStatus Select(int member)
    {
        (current, plan.Scale) = (member, scales[member]);
        if (status[member] != SolveStatus.Singular)
            return status[member] == SolveStatus.InvalidInput ? SolveStatus.InvalidInput : SolveStatus.Ok;
        if (IsLossy)
            return SolveStatus.Singular;

        // Either modes repeat, or they overlap so much that the factors need the recursion that renormalizes.
        Span<Complex> own = directions.AsSpan(member * order * ports, order * ports);
        SchurRecursion.Solve(Poles, Couplings, ports, own, [], plan.Width);
        return HasRepeat() || !Complex.IsFinite(ComplexVector.Dot(own, own)) ? SolveStatus.Singular : SolveStatus.Ok;
    }

    /// <summary>A lossy design has no product form to fall back on, so its pole sum may cancel past where a model would warn.</summary>
    public SolveStatus Accuracy() => !IsLossy || PoleSumIsWithin(ErrorBudget.WarningLimit) ? SolveStatus.Ok : SolveStatus.IllConditioned;

    /// <summary>The current design's plan for some entries, whose <see cref="Entry.Source"/> must be under ports².</summary>
    [MethodImpl(Hot)]
    public SweepPlan Plan(ReadOnlySpan<Entry> entries)
    {
        ReadOnlySpan<Complex> w = LossyPoles, d = Couplings;
        if (!IsLossy && !PoleSumIsWithin(ErrorBudget.PoleSumLimit))
        {
            (plan.Poles, plan.Factors!.Count) = (null, order);
            for (int n = 0; n < order; n++)
                plan.Factors.Set(n, w[n], directions.AsSpan((current * order + n) * ports, ports));
            return plan;
        }

        PoleExpansion.RightVectors(Solution, plainBackground ? [] : plan.Direct, ports, right);
        table.Reset(folded ? listed : order, folded);
        for (int term = 0; term < table.Count; term++)
        {
            int n = terms[term], twin = TwinOf(term);
            double multiplicity = Folding.Multiplicity(folded, twin == n);
            table.SetPole(term, w[n]);
            foreach (ref readonly Entry entry in entries)
            {
                Complex vector = right[n * ports + entry.Column];
                if (folded)
                    vector = Folding.Mean(vector, right[twin * ports + entry.Column]) * multiplicity;
                table.SetResidue(term, entry.Source, w[n], d[n * ports + entry.Row] * vector);
            }
        }

        plan.Poles = table;
        return plan;
    }

    private static bool CanBeSwept(Complex pole) => -pole.Imaginary >= ModeChecks.SmallestRelativeDecay;

    private static bool TryPutOnAxis(int at, Span<Complex> poles, Span<Complex> lossyPoles, Span<Complex> couplings)
    {
        bool fits = Mirrors.MakeReal(couplings) <= Mirrors.PartnerTolerance && (lossyPoles.IsEmpty || Mirrors.StaysOnAxis(lossyPoles[at]));
        poles[at] = new(0, poles[at].Imaginary);
        if (!lossyPoles.IsEmpty)
            lossyPoles[at] = new(0, lossyPoles[at].Imaginary);
        return fits;
    }

    /// <summary>The test that a model makes, with the bound of <see cref="PoleExpansion.PeakTermSum"/>.</summary>
    [MethodImpl(Hot)]
    private bool PoleSumIsWithin(double error)
    {
        double limit = error / ErrorBudget.PerUnitTerm;
        ReadOnlySpan<Complex> w = LossyPoles, d = Couplings, k = Solution;
        double everywhere = 0;
        for (int n = 0; n < w.Length; n++)
        {
            double left = 0, input = 0;
            for (int i = n * ports; i < (n + 1) * ports; i++)
                (left, input) = (left + d[i].SquaredMagnitude(), input + k[i].SquaredMagnitude());
            everywhere -= (sizes[n] = Math.Sqrt(left * input)) / w[n].Imaginary;
        }

        for (int m = 0; !(everywhere <= limit) && m < w.Length; m++)
        {
            double here = 0;
            for (int n = 0; n < w.Length; n++)
                here += sizes[n] / double.MaxNative(Math.Abs(w[n].Real - w[m].Real), -w[n].Imaginary);
            if (!(here <= limit))
                return false;
        }

        return true;
    }

    private void TakeShape(ReadOnlySpan<Complex> w)
    {
        order = 0;
        for (int n = 0; n < listed; n++)
        {
            paired[n] = mirror && !Mirrors.IsOnAxis(w[n]);
            terms[n] = folded ? order : n;
            order += paired[n] ? 2 : 1;
        }
    }

    private bool HasRepeat()
    {
        try
        {
            // A rare path, so it may allocate.
            _ = new ModeSet(Poles, Couplings, ports, new() { Mirror = false });
            return false;
        }
        catch (ModeException)
        {
            return true;
        }
    }
}
