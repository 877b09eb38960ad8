namespace QnmFast;

/// <summary>
/// One thread's buffers for a <see cref="DesignBatch"/>. Designs are added until they fill a vector's lanes; that group
/// is solved at once; and then each member is selected in turn, and planned for a sweep.
/// </summary>
internal sealed class DesignWorker
{
    public const int Capacity = Lanes.MaxCount;

    // What every design of the batch shares. "Listed" modes are those that the caller gives, without their mirrors.
    private readonly int listed, ports;
    private readonly bool mirror, folded, plainBackground;

    // The group, design after design.
    private readonly Complex[] poles, lossyPoles, couplings, directions, solutions;
    private readonly double[] scales = new double[Capacity];
    private readonly SolveStatus[] status = new SolveStatus[Capacity];
    private int count;

    // The shape that its members share: which listed modes have a mirror, and so how many poles there are.
    private readonly bool[] paired;
    private readonly int[] terms;
    private int order;

    // The selected member.
    private readonly Complex[] rightVectors;
    private readonly double[] residueSizes;
    private readonly PoleTable table;
    private readonly SweepPlan plan;
    private int current;

    private double[] spare = [];

    public DesignWorker(DesignBatch batch)
    {
        ModeSet shared = batch.Shared;
        listed = batch.Modes;
        ports = batch.Ports;
        mirror = shared.Mirror;
        plainBackground = shared.Direct.IsEmpty;
        folded = mirror && DirectMatrix.IsReal(shared.DirectOrDefault());

        int mostPoles = mirror ? 2 * listed : listed;
        poles = new Complex[Capacity * mostPoles];
        lossyPoles = new Complex[poles.Length];
        couplings = new Complex[poles.Length * ports];
        directions = new Complex[couplings.Length];
        solutions = new Complex[couplings.Length];
        paired = new bool[listed];
        terms = [.. Enumerable.Range(0, mostPoles)];

        rightVectors = new Complex[mostPoles * ports];
        residueSizes = new double[mostPoles];
        table = new PoleTable(folded ? listed : mostPoles, ports * ports);
        plan = new SweepPlan(ports, Hardware.Width, shared.DirectOrDefault())
        {
            Delays = shared.PortDelays.ContainsAnyExcept(0) ? shared.PortDelays.ToArray() : null,
            Factors = new FactorTable(mostPoles, ports),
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

    /// <summary>
    /// The group's poles, design after design, each mirror after its mode; and their couplings and K likewise.
    /// </summary>
    public Complex[] AllPoles => poles;

    /// <summary>
    /// The poles of S: the lossy ones if the group has them. The residues are those of the lossless poles.
    /// </summary>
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
        if (count == Capacity || !HasShape(w))
            return false;

        double scale = ExpandedModes.ScaleFor(w);
        if (IsLossy)
            scale = Math.Min(scale, ExpandedModes.ScaleFor(lossy));
        scales[count] = scale;
        Expand(count, w, lossy, d);
        count++;
        return true;
    }

    public void Solve() =>
        BatchSolver.Factor(poles, couplings, order, ports, directions, solutions, status.AsSpan(0, count), plan.Width);

    /// <summary>Makes a member current. Ill-conditioned residues are no failure: the product form needs none.</summary>
    public SolveStatus Select(int member)
    {
        current = member;
        plan.Scale = scales[member];
        return status[member] switch
        {
            SolveStatus.InvalidInput => SolveStatus.InvalidInput,
            SolveStatus.Singular when IsLossy || !TryFactorAgain() => SolveStatus.Singular,
            _ => SolveStatus.Ok,
        };
    }

    /// <summary>A lossy design has no product form to fall back on, so its pole sum may cancel too much.</summary>
    public SolveStatus Accuracy() =>
        !IsLossy || PoleSumIsWithin(ErrorBudget.WarningLimit) ? SolveStatus.Ok : SolveStatus.IllConditioned;

    /// <summary>The current design's plan for some entries, whose <see cref="Entry.Source"/> is under ports².</summary>
    public SweepPlan Plan(ReadOnlySpan<Entry> entries)
    {
        if (IsLossy || PoleSumIsWithin(ErrorBudget.PoleSumLimit))
            PlanPoleSum(entries);
        else
            PlanProductForm();
        return plan;
    }

    private static bool CanBeSwept(Complex pole) => -pole.Imaginary >= ModeChecks.SmallestRelativeDecay;

    /// <summary>A mode that is its own mirror has real couplings. False if this one is too far from that.</summary>
    private static bool TryPutOnAxis(int at, Span<Complex> poles, Span<Complex> lossyPoles, Span<Complex> couplings)
    {
        bool fits = Mirrors.MakeReal(couplings) <= Mirrors.PartnerTolerance;
        poles[at] = new Complex(0, poles[at].Imaginary);
        if (lossyPoles.IsEmpty)
            return fits;
        fits &= Mirrors.StaysOnAxis(lossyPoles[at]);
        lossyPoles[at] = new Complex(0, lossyPoles[at].Imaginary);
        return fits;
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

    [MethodImpl(Inline)]
    private bool HasShape(ReadOnlySpan<Complex> w)
    {
        for (int n = 0; mirror && n < listed; n++)
        {
            if (paired[n] == Mirrors.IsOnAxis(w[n]))
                return false;
        }

        return true;
    }

    /// <summary>Stores a member's scaled modes, each followed by its mirror.</summary>
    [MethodImpl(Inline)]
    private void Expand(int member, ReadOnlySpan<Complex> w, ReadOnlySpan<Complex> lossy, ReadOnlySpan<Complex> d)
    {
        double scale = scales[member];
        Span<Complex> own = poles.AsSpan(member * order, order);
        Span<Complex> ownLossy = IsLossy ? lossyPoles.AsSpan(member * order, order) : [];
        Span<Complex> ownCouplings = couplings.AsSpan(member * order * ports, order * ports);
        for (int n = 0, at = 0; n < listed; n++, at++)
        {
            own[at] = w[n] * scale;
            for (int p = 0; p < ports; p++)
                ownCouplings[at * ports + p] = d[n * ports + p];
            bool isValid = CanBeSwept(own[at]);
            if (IsLossy)
            {
                ownLossy[at] = lossy[n] * scale;
                isValid &= CanBeSwept(ownLossy[at]) && Complex.IsFinite(lossy[n]);
            }

            if (paired[n])
            {
                Mirrors.Follow(at, own, ownLossy, ownCouplings, ports);
                at++;
            }
            else if (mirror)
            {
                isValid &= TryPutOnAxis(at, own, ownLossy, ownCouplings.Slice(at * ports, ports));
            }

            // The solver reports NaN as invalid input.
            if (!isValid)
                own[at] = Complex.NaN;
        }
    }

    /// <summary>Either modes repeat, or they overlap so much that they need the recursion that renormalizes.</summary>
    private bool TryFactorAgain()
    {
        Span<Complex> own = directions.AsSpan(current * order * ports, order * ports);
        SchurRecursion.Solve(Poles, Couplings, ports, own, [], plan.Width);
        return !HasRepeat() && Complex.IsFinite(ComplexVector.Dot(own, own));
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

    [MethodImpl(Hot)]
    private void PlanProductForm()
    {
        ReadOnlySpan<Complex> w = Poles;
        plan.Poles = null;
        plan.Factors!.Count = order;
        for (int n = 0; n < order; n++)
            plan.Factors.Set(n, w[n], directions.AsSpan((current * order + n) * ports, ports));
    }

    [MethodImpl(Hot)]
    private void PlanPoleSum(ReadOnlySpan<Entry> entries)
    {
        ReadOnlySpan<Complex> w = LossyPoles, d = Couplings;
        PoleExpansion.RightVectors(Solution, plainBackground ? [] : plan.Direct, ports, rightVectors);
        table.Reset(folded ? listed : order, folded);
        for (int term = 0; term < table.Count; term++)
        {
            int n = terms[term];
            int twin = TwinOf(term);
            double multiplicity = Folding.Multiplicity(folded, twin == n);
            table.SetPole(term, w[n]);
            foreach (ref readonly Entry entry in entries)
            {
                Complex input = rightVectors[n * ports + entry.Column];
                if (folded)
                    input = Folding.Mean(input, rightVectors[twin * ports + entry.Column]) * multiplicity;
                table.SetResidue(term, entry.Source, w[n], d[n * ports + entry.Row] * input);
            }
        }

        plan.Poles = table;
    }

    /// <summary>The test that a model makes, with the bound of <see cref="PoleExpansion.PeakTermSum"/>.</summary>
    [MethodImpl(Hot)]
    private bool PoleSumIsWithin(double error)
    {
        double limit = error / ErrorBudget.PerUnitTerm;
        ReadOnlySpan<Complex> w = LossyPoles, d = Couplings, k = Solution;

        // Most designs pass even with every term at its own peak at once.
        double allPeaks = 0;
        for (int n = 0; n < w.Length; n++)
        {
            double output = 0, input = 0;
            for (int i = n * ports; i < (n + 1) * ports; i++)
            {
                output += d[i].SquaredMagnitude();
                input += k[i].SquaredMagnitude();
            }

            residueSizes[n] = Math.Sqrt(output * input);
            allPeaks -= residueSizes[n] / w[n].Imaginary;
        }

        if (allPeaks <= limit)
            return true;

        foreach (Complex peak in w)
        {
            double atPeak = 0;
            for (int n = 0; n < w.Length; n++)
                atPeak += residueSizes[n] / double.MaxNative(Math.Abs(w[n].Real - peak.Real), -w[n].Imaginary);
            if (!(atPeak <= limit))
                return false;
        }

        return true;
    }
}
