using System.Collections.Concurrent;

namespace QnmFast.Structures;

/// <summary>S of a structure that is periodic in two directions, or that mixes the polarizations.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "A semaphore holds nothing to release unless its wait handle is asked for.")]
internal sealed class CrossedSolver : IScatterer
{
    /// <summary>
    /// Below this wavenumber, times the cell's size, the currents' terms drown in those of their charges.
    /// </summary>
    private const double LowestWavenumber = 3e-3;

    private const int MostRemembered = 4096;

    private readonly UnitCell cell;
    private readonly SectorSolver[] sectors;

    /// <summary>The polarizations that are ports: 0 for TM, and 1 for TE.</summary>
    private readonly int[] wanted;

    /// <summary>The solves that chose this discretization serve again for the fit that follows.</summary>
    private readonly ConcurrentDictionary<double, Dense<Complex>> solved = new();

    /// <summary>Keeps the solves that run at once within a quarter of the machine's memory.</summary>
    private readonly SemaphoreSlim room;

    /// <exception cref="ArgumentException">A solve would take more memory than is allowed.</exception>
    public CrossedSolver(UnitCell cell, Fineness fineness)
    {
        if (fineness.Bytes > Fineness.MostBytes)
        {
            throw new ArgumentException(
                Invariant($"harmonics: with {2 * fineness.Level + 1}, a solve would take {fineness.Bytes / 1e9:g2} ")
                + Invariant($"GB, and the limit is {Fineness.MostBytes / 1e9:g2} GB. Use fewer, or a simpler cell."));
        }

        this.cell = cell;
        double memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        room = new SemaphoreSlim((int)Math.Clamp(memory / 4 / fineness.Bytes, 1, 4096));
        StructureOptions options = cell.Structure.Options;
        wanted = options.Polarization switch
        {
            Polarization.TM => [0],
            Polarization.TE => [1],
            _ => [0, 1],
        };

        // Only the sectors that the ports' waves have a part in.
        IEnumerable<int> excited = Enumerable.Range(0, 2).Where(axis => wanted.Any(port => Field(port)[axis] != 0));
        Sector[] needed = [.. excited.Select(axis => new Sector(cell.Group, axis))];
        if (needed[0].Holds(1))
            needed = needed[..1];
        MayConvert = wanted.Length == 1 && (needed.Length == 2 || (needed[0].Holds(0) && needed[0].Holds(1)));
        var mesh = new Mesh(cell, fineness);
        sectors = Array.ConvertAll(needed, sector => new SectorSolver(mesh, sector));
    }

    public int Polarizations => wanted.Length;

    /// <summary>Whether symmetry allows power to leave in a polarization that is no port.</summary>
    public bool MayConvert { get; }

    /// <summary>The largest share of a port's power that left so, in the solves so far.</summary>
    public Peak LargestConversion()
    {
        double Converted(Dense<Complex> s, int side) =>
            Enumerable.Range(0, 2).Sum(to => Math.Pow(s[2 * to + 1 - wanted[0], 2 * side + wanted[0]].Magnitude, 2));
        return solved
            .Select(each => new Peak(Math.Max(Converted(each.Value, 0), Converted(each.Value, 1)), each.Key))
            .OrderBy(peak => peak.Frequency)
            .DefaultIfEmpty()
            .MaxBy(peak => peak.Value);
    }

    public void Scatter(double frequency, Span<Complex> s)
    {
        Dense<Complex> all = Solve(Math.Abs(frequency));
        int ports = 2 * wanted.Length;
        int Place(int port) => 2 * (port / wanted.Length) + wanted[port % wanted.Length];
        for (int p = 0; p < ports; p++)
        {
            for (int q = 0; q < ports; q++)
                s[p * ports + q] = all[Place(p), Place(q)];
        }

        if (frequency < 0)
            ComplexVector.Conjugate(s[..(ports * ports)]);
    }

    /// <summary>The tangential electric field of the TM wave, which is 0, or of the TE wave.</summary>
    private Planar Field(int polarization)
    {
        Planar plane = Planar.AtAngle(cell.Structure.Options.Azimuth);
        return polarization == 0 ? plane : plane.Left;
    }

    private Dense<Complex> Solve(double frequency)
    {
        if (solved.TryGetValue(frequency, out Dense<Complex> known))
            return known;

        // Constant materials give the same incidence at any frequency, and zero has no angle.
        Incidence light = Incidence.On(cell, frequency > 0 ? frequency : 1e-100 / cell.Size);
        double share = light.K * ElectricalSize(light) / LowestWavenumber;
        Dense<Complex> s = share < 1 ? Extrapolate(light.Scaled(1 / share), share) : Solve(light);
        if (!cell.Structure.At(frequency).HasBackPort)
        {
            s[2.., ..].Clear();
            s[.., 2..].Clear();
        }

        if (solved.Count < MostRemembered)
            solved[frequency] = s;
        return s;
    }

    /// <summary>A length that S is a smooth function of the wavenumber times, as long as that is small.</summary>
    private double ElectricalSize(Incidence light)
    {
        double[] densest = Array.ConvertAll(light.Epsilons, slab => Math.Max(1, slab.Max(Complex.Abs)));
        double across = Math.Sqrt(densest.DefaultIfEmpty(1).Max());
        return Math.Max(across, cell.Slabs.Zip(densest, (slab, epsilon) => slab.Thickness * epsilon).Sum());
    }

    /// <summary>The cubic through one to four times the lowest wavenumber, at a share of that.</summary>
    private Dense<Complex> Extrapolate(Incidence lowest, double share)
    {
        int[] multiples = [1, 2, 3, 4];
        var s = new Dense<Complex>(4, 4);
        foreach (int multiple in multiples)
        {
            double weight = multiples.Where(other => other != multiple)
                .Aggregate(1.0, (product, other) => product * (share - other) / (multiple - other));
            s.Add(weight, Solve(lowest.Scaled(multiple)));
        }

        return s;
    }

    private void SolveSectors(Incidence light, Dense<Complex> impedance)
    {
        room.Wait();
        try
        {
            foreach (SectorSolver sector in sectors)
                sector.Solve(light, impedance);
        }
        finally
        {
            room.Release();
        }
    }

    /// <summary>
    /// S for TM and TE on both sides. A wave a drives the current 2·Y·a, and the outer medium draws Y·E where the
    /// termination drew i·β·E. So with the terminated impedance Z, (1 + Z·(Y − iβ))·E = Z·2·Y·a.
    /// </summary>
    private Dense<Complex> Solve(Incidence light)
    {
        Dense<Complex> inXY = new(4, 4), turn = new(4, 4), impedance = new(4, 4);
        SolveSectors(light, inXY);
        for (int port = 0; port < 4; port++)
        {
            for (int axis = 0; axis < 2; axis++)
                turn[2 * (port / 2) + axis, port] = Field(port % 2)[axis];
        }

        impedance.AddAdjointProduct(1, turn, inXY.Times(turn));

        (Complex TM, Complex TE) front = SlabAdmittance.OfHalfSpace(light.Front, light.K, light.InPlane);
        (Complex TM, Complex TE) back = SlabAdmittance.OfHalfSpace(light.Back, light.K, light.InPlane);
        Complex[] outside = [front.TM, front.TE, back.TM, back.TE];
        Complex[] roots = Array.ConvertAll(outside, overI => Complex.Sqrt(Complex.ImaginaryOne * overI));
        Dense<Complex> loaded = new(4, 4), s = new(4, 4);
        for (int p = 0; p < 4; p++)
        {
            for (int q = 0; q < 4; q++)
            {
                loaded[p, q] = impedance[p, q] * (outside[q] - Incidence.Termination);
                s[p, q] = impedance[p, q] * 2 * outside[q] / roots[q];
            }
        }

        loaded.AddToDiagonal(1);
        loaded.SolveInPlace(s);
        for (int p = 0; p < 4; p++)
        {
            for (int q = 0; q < 4; q++)
                s[p, q] *= roots[p];
        }

        s.AddToDiagonal(-1);
        return s;
    }
}
