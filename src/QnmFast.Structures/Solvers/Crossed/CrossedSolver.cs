using System.Collections.Concurrent;

namespace QnmFast.Structures;

/// <summary>Any periodic structure, by the admittances of its layers between Fourier harmonics.</summary>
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

    /// <summary>Uniform layers have no charges, and lose digits only as their admittance grows with 1/(k·d).</summary>
    private const double LowestInStack = 1e-5;

    private const int MostRemembered = 4096;

    private static readonly double Memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private readonly UnitCell cell;
    private readonly SectorSolver[] sectors;
    private readonly int[] wanted;
    private readonly PlaneWave[] ports;

    /// <summary>The solves that chose this discretization serve again for the fit that follows.</summary>
    private readonly ConcurrentDictionary<double, Specular> solved = new();

    /// <summary>Keeps the solves that run at once within a quarter of the machine's memory.</summary>
    private readonly SemaphoreSlim room;

    /// <exception cref="ArgumentException">A solve would take more memory than is allowed.</exception>
    public CrossedSolver(UnitCell cell, Truncation truncation)
    {
        // Any number of harmonics along one period is allowed, since that number alone says what it will cost.
        if (truncation.Bytes > Truncation.MostBytes && cell.Structure.IsCrossed)
        {
            throw new ArgumentException(
                Invariant($"harmonics: with {2 * truncation.Level + 1}, ")
                + Invariant($"a solve would take {truncation.Bytes / 1e9:g2} GB, ")
                + Invariant($"and the limit is {Truncation.MostBytes / 1e9:g2} GB. Use fewer, or a simpler cell."));
        }

        this.cell = cell;
        room = new SemaphoreSlim((int)Math.Clamp(Memory / 4 / truncation.Bytes, 1, 4096));
        wanted = cell.Polarizations;
        ports = PlaneWave.OfPorts(cell.Structure.Options.Polarization);
        Sector[] needed = cell.Sectors;
        MayConvert = wanted.Length == 1 && (needed.Length == 2 || (needed[0].Holds(0) && needed[0].Holds(1)));
        var mesh = new Mesh(cell, truncation);
        sectors = Array.ConvertAll(needed, sector => new SectorSolver(mesh, sector));
    }

    public int Polarizations => wanted.Length;

    /// <summary>Whether symmetry allows power to leave in a polarization that is no port.</summary>
    public bool MayConvert { get; }

    /// <param name="structure">The structure.</param>
    /// <param name="level">The highest coupled harmonic along the longer period.</param>
    /// <param name="like">The truncation of a structure nearby, whose counts are kept.</param>
    public static CrossedSolver For(Structure structure, int level, Truncation? like = null)
    {
        var cell = new UnitCell(structure);
        return new CrossedSolver(cell, new Truncation(cell, level, like));
    }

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
        (Matrix<Complex> all, Matrix<Complex> diffracted, _) = SpecularAt(Math.Abs(frequency));
        PlaneWave.Project(all, ports, s);
        for (int q = 0; q < stray.Length; q++)
            stray[q] = ports[q].Column().Form(diffracted) + Converted(all, q);
        if (frequency < 0)
            ComplexVector.Conjugate(s[..(ports.Length * ports.Length)]);
    }

    public ISolution Solve(double frequency)
    {
        Incidence light = IncidenceAt(frequency);
        double share = ShareOfLowest(light);
        return share >= 1
            ? Keep(light)
            : new StaticSolution([.. Cubic(light, share).Select(each => (each.Weight, (ISolution)Keep(each.Light)))]);
    }

    /// <summary>A port's place among TM and TE in front, then TM and TE behind.</summary>
    private int Place(int port) => 2 * (port / wanted.Length) + wanted[port % wanted.Length];

    /// <summary>The share of a port's power that stays specular, in a polarization that is no port.</summary>
    private double Converted(Matrix<Complex> s, int port) =>
        Enumerable.Range(0, 4).Where(to => !wanted.Contains(to % 2)).Sum(to => s[to, Place(port)].SquaredMagnitude());

    /// <summary>Constant materials give the same incidence at any frequency, and zero has no angle.</summary>
    private Incidence IncidenceAt(double frequency) =>
        Incidence.On(cell, frequency > 0 ? frequency : AlmostStatic / cell.Size);

    private Specular SpecularAt(double frequency)
    {
        if (solved.TryGetValue(frequency, out Specular known))
            return known;

        Incidence light = IncidenceAt(frequency);
        double share = ShareOfLowest(light);
        Specular solution = share < 1 ? Extrapolate(light, share) : Terminate(light, SolveSectors(light));
        if (!cell.Structure.At(frequency).HasBackPort)
        {
            solution.S[2.., ..].Clear();
            solution.S[.., 2..].Clear();
            solution.Diffracted[2.., 2..].Clear();
        }

        if (solved.Count < MostRemembered)
            solved[frequency] = solution;
        return solution;
    }

    /// <summary>The wavenumber over the lowest that is solved for, by a length that S is smooth in.</summary>
    private double ShareOfLowest(Incidence light)
    {
        double[] densest = Array.ConvertAll(light.Epsilons, slab => Math.Max(1, slab.Max(each => each.Largest)));
        double across = Math.Sqrt(densest.DefaultIfEmpty(1).Max());
        double deep = cell.Slabs.Zip(densest, (slab, epsilon) => slab.Thickness * epsilon).Sum();

        // With nothing but uniform layers, the period is no length of the structure's.
        bool isUniform = !cell.HasPatterns && !cell.HasEdges;
        double size = !isUniform ? Math.Max(across, deep) : deep > 0 ? deep : double.PositiveInfinity;
        return light.K * size / (isUniform ? LowestInStack : LowestWavenumber);
    }

    /// <summary>The cubic through one to four times the lowest wavenumber, at a share of that.</summary>
    private static IEnumerable<(double Weight, Incidence Light)> Cubic(Incidence light, double share)
    {
        int[] multiples = [1, 2, 3, 4];
        double Weight(int multiple) => multiples.Where(other => other != multiple)
            .Aggregate(1.0, (product, other) => product * (share - other) / (multiple - other));
        return multiples.Select(multiple => (Weight(multiple), light.Scaled(multiple / share)));
    }

    private Specular Extrapolate(Incidence light, double share)
    {
        var s = new Matrix<Complex>(4, 4);
        foreach ((double weight, Incidence higher) in Cubic(light, share))
            s.Add(weight, Terminate(higher, SolveSectors(higher)).S);
        return new Specular(s, Diffracted: new(4, 4), Currents: default);
    }

    /// <summary>Only sheets have unknowns that the faces' fields cannot be found without.</summary>
    private CrossedSolution Keep(Incidence light)
    {
        if (cell.Sheets.Length == 0)
            return WithRoom(() => new CrossedSolution(light, [.. sectors.Select(each => (each, (SheetSource[])[]))]));
        PortResponse response = SolveSectors(light);
        Matrix<Complex> currents = Turn().Times(Terminate(light, response).Currents);
        IEnumerable<SheetSource[]> sources =
            sectors.Zip(response.InSheets, (sector, inSheets) => sector.Sources(light, inSheets, currents));
        return WithRoom(() => new CrossedSolution(light, [.. sectors.Zip(sources)]));
    }

    private PortResponse SolveSectors(Incidence light) => WithRoom(() =>
    {
        var response = new PortResponse();
        foreach (SectorSolver sector in sectors)
            response.InSheets.Add(sector.Solve(light, response));
        return response;
    });

    private T WithRoom<T>(Func<T> solve)
    {
        room.Wait();
        try
        {
            return solve();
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
    private Specular Terminate(Incidence light, PortResponse response)
    {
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
        return new Specular(s, powers, currents);
    }

    /// <summary>From TM and TE on both sides to x and y.</summary>
    private Matrix<Complex> Turn() =>
        Matrix.From<Complex>(4, 4, (row, port) => row / 2 == port / 2 ? cell.Field(port % 2)[row % 2] : 0);

    /// <summary>Turns an operator from x and y to TM and TE.</summary>
    private Matrix<Complex> InPolarizations(Matrix<Complex> inXY) => Turn().AdjointTimes(inXY.Times(Turn()));

    /// <summary>What TM and TE waves of unit power do, from both sides.</summary>
    /// <param name="S">Their S.</param>
    /// <param name="Diffracted">The Hermitian form of the power that they send into other orders.</param>
    /// <param name="Currents">The currents with which each drives the terminated layers.</param>
    private readonly record struct Specular(Matrix<Complex> S, Matrix<Complex> Diffracted, Matrix<Complex> Currents);
}
