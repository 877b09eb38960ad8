namespace QnmFast;

/// <summary>One thread's buffers for a <see cref="DesignBatch"/>: a vector's worth of expanded designs, and the tables of one.</summary>
internal sealed class DesignWorker
{
    public const int Capacity = Lanes.MaxCount;

    private readonly int listed, ports;
    private readonly bool mirror, folded, plainBackground;
    private readonly Complex[] poles, couplings, directions, solutions, right;
    private readonly double[] scales = new double[Capacity], sizes;
    private readonly SolveStatus[] status = new SolveStatus[Capacity];
    private readonly PoleTable table;
    private readonly SweepPlan plan;
    private int count, order, current;

    public DesignWorker(DesignBatch batch)
    {
        ModeSet shared = batch.Shared;
        (listed, ports, mirror, plainBackground) = (batch.Modes, batch.Ports, shared.Mirror, shared.Direct.IsEmpty);
        folded = mirror && DirectMatrix.IsReal(shared.DirectOrDefault());
        int most = mirror ? 2 * listed : listed;
        (poles, sizes, right) = (new Complex[Capacity * most], new double[most], new Complex[most * ports]);
        (couplings, directions, solutions) = (new Complex[poles.Length * ports], new Complex[poles.Length * ports], new Complex[poles.Length * ports]);
        table = new PoleTable(folded ? listed : most, ports * ports);
        plan = new SweepPlan(ports, Hardware.Width, shared.DirectOrDefault())
        {
            Delays = shared.PortDelays.ContainsAnyExcept(0) ? shared.PortDelays.ToArray() : null,
            Factors = new FactorTable(most, ports),
        };
    }

    /// <summary>The selected design's poles in the plan's unit, each mirror after its mode.</summary>
    private ReadOnlySpan<Complex> Poles => poles.AsSpan(current * order, order);

    private ReadOnlySpan<Complex> Couplings => couplings.AsSpan(current * order * ports, order * ports);

    private ReadOnlySpan<Complex> Solution => solutions.AsSpan(current * order * ports, order * ports);

    public void Clear() => count = 0;

    /// <summary>False if the group is full, or if this design's modes on the axis give it another order than the group's.</summary>
    [MethodImpl(Hot)]
    public bool TryAdd(ReadOnlySpan<Complex> w, ReadOnlySpan<Complex> d)
    {
        int own = listed;
        foreach (Complex pole in w)
            own += mirror && !Mirrors.IsOnAxis(pole) ? 1 : 0;
        if (count == Capacity || (count > 0 && own != order))
            return false;

        order = own;
        double scale = scales[count] = ExpandedModes.ScaleFor(w);
        for (int n = 0, at = count++ * order; n < listed; n++, at++)
        {
            // A decay too small for the kernels becomes NaN, which the solver reports as invalid input.
            Complex pole = poles[at] = -w[n].Imaginary * scale >= ModeChecks.SmallestRelativeDecay ? w[n] * scale : Complex.NaN;
            Span<Complex> target = couplings.AsSpan(at * ports, ports);
            for (int p = 0; p < target.Length; p++)
                target[p] = d[n * ports + p];
            if (mirror && Mirrors.IsOnAxis(w[n]))
            {
                poles[at] = Mirrors.MakeReal(target) <= Mirrors.PartnerTolerance ? new(0, pole.Imaginary) : Complex.NaN;
            }
            else if (mirror)
            {
                poles[++at] = Mirrors.Of(pole);
                for (int p = 0; p < target.Length; p++)
                    couplings[at * ports + p] = target[p].Conjugate();
            }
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

        // Either modes repeat, or they overlap so much that the factors need the recursion that renormalizes.
        Span<Complex> own = directions.AsSpan(member * order * ports, order * ports);
        SchurRecursion.Solve(Poles, Couplings, ports, own, [], plan.Width);
        return HasRepeat() || !Complex.IsFinite(ComplexVector.Dot(own, own)) ? SolveStatus.Singular : SolveStatus.Ok;
    }

    /// <summary>The current design's plan for some entries, whose <see cref="Entry.Source"/> must be under ports².</summary>
    [MethodImpl(Hot)]
    public SweepPlan Plan(ReadOnlySpan<Entry> entries)
    {
        ReadOnlySpan<Complex> w = Poles, d = Couplings;
        if (!PoleSumSuits())
        {
            (plan.Poles, plan.Factors!.Count) = (null, order);
            for (int n = 0; n < order; n++)
                plan.Factors.Set(n, w[n], directions.AsSpan((current * order + n) * ports, ports));
            return plan;
        }

        PoleExpansion.RightVectors(Solution, plainBackground ? [] : plan.Direct, ports, right);
        table.Reset(folded ? listed : order, folded);
        for (int n = 0, term = 0; n < order; n++, term++)
        {
            // A folded term takes the mean of the mode's residue and the one that its mirror implies; see PoleExpansion.
            int twin = folded && w[n].Real != 0 ? n + 1 : n;
            double share = twin == n ? 0.25 : 0.5;
            table.SetPole(term, w[n]);
            foreach (ref readonly Entry entry in entries)
            {
                Complex own = right[n * ports + entry.Column];
                Complex vector = folded ? (own - right[twin * ports + entry.Column].Conjugate()) * share : own;
                table.SetResidue(term, entry.Source, w[n], d[n * ports + entry.Row] * vector);
            }

            n = twin;
        }

        plan.Poles = table;
        return plan;
    }

    /// <summary>The test that a model makes, with the bound of <see cref="PoleExpansion.PeakTermSum"/>.</summary>
    [MethodImpl(Hot)]
    private bool PoleSumSuits()
    {
        const double Limit = ErrorBudget.PoleSumLimit / ErrorBudget.PerUnitTerm;
        ReadOnlySpan<Complex> w = Poles, d = Couplings, k = Solution;
        double everywhere = 0;
        for (int n = 0; n < w.Length; n++)
        {
            double left = 0, input = 0;
            for (int i = n * ports; i < (n + 1) * ports; i++)
                (left, input) = (left + d[i].SquaredMagnitude(), input + k[i].SquaredMagnitude());
            everywhere -= (sizes[n] = Math.Sqrt(left * input)) / w[n].Imaginary;
        }

        for (int m = 0; !(everywhere <= Limit) && m < w.Length; m++)
        {
            double here = 0;
            for (int n = 0; n < w.Length; n++)
                here += sizes[n] / double.MaxNative(Math.Abs(w[n].Real - w[m].Real), -w[n].Imaginary);
            if (!(here <= Limit))
                return false;
        }

        return true;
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
