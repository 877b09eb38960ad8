using System.Collections.Concurrent;

namespace QnmFast.Structures;

/// <summary>S of a structure that is periodic in two directions, or that mixes the polarizations.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "A semaphore holds nothing to release unless its wait handle is asked for.")]
internal sealed class CrossedSolver : IScatterer
{
    /// <summary>Stands for zero frequency, in units of the cell, with a square that does not underflow.</summary>
    private const double AlmostStatic = 1e-100;

    /// <summary>
    /// Below this wavenumber, times the cell's size, the currents' terms drown in those of their charges.
    /// </summary>
    private const double LowestWavenumber = 3e-3;

    private const int MostRemembered = 4096;

    private readonly UnitCell cell;
    private readonly SectorSolver[] sectors;
    private readonly int[] wanted;

    /// <summary>The solves that chose this discretization serve again for the fit that follows.</summary>
    private readonly ConcurrentDictionary<double, Solution> solved = new();

    /// <summary>Keeps the solves that run at once within a quarter of the machine's memory.</summary>
    private readonly SemaphoreSlim room;

    /// <exception cref="ArgumentException">A solve would take more memory than is allowed.</exception>
    public CrossedSolver(UnitCell cell, Truncation truncation)
    {
        if (truncation.Bytes > Truncation.MostBytes)
        {
            throw new ArgumentException(
                Invariant($"harmonics: with {2 * truncation.Level + 1}, ")
                + Invariant($"a solve would take {truncation.Bytes / 1e9:g2} GB, ")
                + Invariant($"and the limit is {Truncation.MostBytes / 1e9:g2} GB. Use fewer, or a simpler cell."));
        }

        this.cell = cell;
        double memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        room = new SemaphoreSlim((int)Math.Clamp(memory / 4 / truncation.Bytes, 1, 4096));
        wanted = cell.Polarizations;
        Sector[] needed = cell.Sectors;
        MayConvert = wanted.Length == 1 && (needed.Length == 2 || (needed[0].Holds(0) && needed[0].Holds(1)));
        var mesh = new Mesh(cell, truncation);
        sectors = Array.ConvertAll(needed, sector => new SectorSolver(mesh, sector));
    }

    public int Polarizations => wanted.Length;

    /// <summary>Whether symmetry allows power to leave in a polarization that is no port.</summary>
    public bool MayConvert { get; }

    /// <summary>The largest share of a port's power that left so, in the solves so far.</summary>
    public Peak LargestConversion()
    {
        return solved
            .Select(each => new Peak(Math.Max(Converted(each.Value.S, 0), Converted(each.Value.S, 1)), each.Key))
            .OrderBy(peak => peak.Frequency)
            .DefaultIfEmpty()
            .MaxBy(peak => peak.Value);
    }

    public void Scatter(double frequency, Span<Complex> s, Span<double> stray = default)
    {
        (Matrix<Complex> all, double[] diffracted) = Solve(Math.Abs(frequency));
        int ports = 2 * wanted.Length;
        for (int p = 0; p < ports; p++)
        {
            for (int q = 0; q < ports; q++)
                s[p * ports + q] = all[Place(p), Place(q)];
        }

        for (int q = 0; q < stray.Length; q++)
            stray[q] = diffracted[Place(q)] + Converted(all, q);
        if (frequency < 0)
            ComplexVector.Conjugate(s[..(ports * ports)]);
    }

    /// <summary>A port's place among TM and TE in front, then TM and TE behind.</summary>
    private int Place(int port) => 2 * (port / wanted.Length) + wanted[port % wanted.Length];

    /// <summary>The share of a port's power that stays specular, in a polarization that is no port.</summary>
    private double Converted(Matrix<Complex> s, int port) =>
        Enumerable.Range(0, 4).Where(to => !wanted.Contains(to % 2)).Sum(to => s[to, Place(port)].SquaredMagnitude());

    private Solution Solve(double frequency)
    {
        if (solved.TryGetValue(frequency, out Solution known))
            return known;

        // Constant materials give the same incidence at any frequency, and zero has no angle.
        Incidence light = Incidence.On(cell, frequency > 0 ? frequency : AlmostStatic / cell.Size);
        double share = light.K * ElectricalSize(light) / LowestWavenumber;
        Solution solution = share < 1 ? Extrapolate(light.Scaled(1 / share), share) : Solve(light);
        if (!cell.Structure.At(frequency).HasBackPort)
        {
            solution.S[2.., ..].Clear();
            solution.S[.., 2..].Clear();
            solution.Diffracted.AsSpan(2).Clear();
        }

        if (solved.Count < MostRemembered)
            solved[frequency] = solution;
        return solution;
    }

    /// <summary>A length that S is a smooth function of the wavenumber times, as long as that is small.</summary>
    private double ElectricalSize(Incidence light)
    {
        double[] densest = Array.ConvertAll(light.Epsilons, slab => Math.Max(1, slab.Max(Complex.Abs)));
        double across = Math.Sqrt(densest.DefaultIfEmpty(1).Max());
        return Math.Max(across, cell.Slabs.Zip(densest, (slab, epsilon) => slab.Thickness * epsilon).Sum());
    }

    /// <summary>The cubic through one to four times the lowest wavenumber, at a share of that.</summary>
    private Solution Extrapolate(Incidence lowest, double share)
    {
        int[] multiples = [1, 2, 3, 4];
        var s = new Matrix<Complex>(4, 4);
        foreach (int multiple in multiples)
        {
            double weight = multiples.Where(other => other != multiple)
                .Aggregate(1.0, (product, other) => product * (share - other) / (multiple - other));
            s.Add(weight, Solve(lowest.Scaled(multiple)).S);
        }

        return new Solution(s, Diffracted: new double[4]);
    }

    private PortResponse SolveSectors(Incidence light)
    {
        room.Wait();
        try
        {
            var response = new PortResponse();
            foreach (SectorSolver sector in sectors)
                sector.Solve(light, response);
            return response;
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
    private Solution Solve(Incidence light)
    {
        PortResponse response = SolveSectors(light);
        Matrix<Complex> impedance = InPolarizations(response.Impedance);
        (Complex TM, Complex TE) front = SlabAdmittance.OfHalfSpace(light.Front, light.K, light.InPlane);
        (Complex TM, Complex TE) back = SlabAdmittance.OfHalfSpace(light.Back, light.K, light.InPlane);
        Complex[] outside = [front.TM, front.TE, back.TM, back.TE];
        Complex[] roots = Array.ConvertAll(outside, overI => Complex.Sqrt(Complex.ImaginaryOne * overI));

        // A wave of unit power has a = 1/√Y.
        Matrix<Complex> currents = new(4, 4), excess = new(4, 4), toWaves = new(4, 4);
        for (int p = 0; p < 4; p++)
        {
            currents[p, p] = 2 * outside[p] / roots[p];
            excess[p, p] = outside[p] - Incidence.Termination;
            toWaves[p, p] = roots[p];
        }

        Matrix<Complex> loaded = impedance.Times(excess);
        loaded.AddToDiagonal(1);
        Matrix<Complex> fields = impedance.Times(currents);
        loaded.SolveInPlace(fields);
        Matrix<Complex> s = toWaves.Times(fields);
        s.AddToDiagonal(-1);

        // What is left of the currents drives the terminated layers, and so the other orders.
        currents.AddProduct(-1, excess, fields);
        var powers = new Matrix<Complex>(4, 4);
        powers.AddAdjointProduct(1, currents, InPolarizations(response.Diffraction).Times(currents));
        return new Solution(s, [.. Enumerable.Range(0, 4).Select(p => powers[p, p].Real)]);
    }

    /// <summary>Turns an operator from x and y to TM and TE.</summary>
    private Matrix<Complex> InPolarizations(Matrix<Complex> inXY)
    {
        Matrix<Complex> turn = new(4, 4), turned = new(4, 4);
        for (int port = 0; port < 4; port++)
        {
            for (int axis = 0; axis < 2; axis++)
                turn[2 * (port / 2) + axis, port] = cell.Field(port % 2)[axis];
        }

        turned.AddAdjointProduct(1, turn, inXY.Times(turn));
        return turned;
    }

    /// <summary>S for TM and TE on both sides, and the share of each one's power that is diffracted.</summary>
    private readonly record struct Solution(Matrix<Complex> S, double[] Diffracted);
}
