namespace QnmFast.Structures;

/// <summary>Solves one sector by Galerkin's method: no field on a patch, and no current across an aperture.</summary>
internal sealed class SectorSolver
{
    private readonly Mesh mesh;
    private readonly WaveBasis waves;
    private readonly SheetBasis[] sheets;
    private readonly SectorSystem<double> real;
    private readonly SectorSystem<Complex> complex;

    public SectorSolver(Mesh mesh, Sector sector)
    {
        this.mesh = mesh;
        waves = new WaveBasis(mesh.Cell, mesh.Truncation, sector);
        sheets = [.. mesh.Cell.Sheets.Zip(mesh.Grids, (sheet, grid) => new SheetBasis(sheet, grid, sector))];
        real = new SectorSystem<double>(mesh, waves, sheets);
        complex = new SectorSystem<Complex>(mesh, waves, sheets);
    }

    public Mesh Mesh => mesh;

    public WaveBasis Waves => waves;

    /// <summary>Each slab's permittivity between the coupled waves; null where it is uniform and isotropic.</summary>
    public Permittivity<Complex>?[] Media(Incidence light) => complex.Media(light);

    /// <summary>What each sheet carries when the ports are driven.</summary>
    /// <param name="light">The incidence.</param>
    /// <param name="responses">What <see cref="Solve"/> returned for it.</param>
    /// <param name="currents">Columns of the specular currents: along x and y in front, and then behind.</param>
    public SheetSource[] Sources(Incidence light, Matrix<Complex> responses, Matrix<Complex> currents)
    {
        Matrix<Complex> own = Matrix.From(responses.Columns, currents.Columns, (port, j) => -currents[Place(port), j]);
        Matrix<Complex> unknowns = responses.Times(own);
        var sources = new SheetSource[sheets.Length];
        int first = 0;
        foreach ((int i, Matrix<Complex> transform) in complex.SheetWaves(light).Index())
        {
            Matrix<Complex> amplitudes = unknowns[first..(first += transform.Columns), ..];
            Matrix<Complex> heat = light.Sheets[i] == 0
                ? new(currents.Columns, currents.Columns)
                : amplitudes.AdjointTimes(sheets[i].Overlaps<Complex>(light.InPlane).Times(amplitudes));
            heat.Scale(light.Sheets[i].Real);
            sources[i] = new SheetSource(transform.Times(amplitudes), heat);
        }

        return sources;
    }

    /// <summary>Adds this sector's part of the response.</summary>
    /// <returns>The sheets' unknowns for a current of −1 into each of its ports.</returns>
    public Matrix<Complex> Solve(Incidence light, PortResponse response)
    {
        // The outer faces are probed in the specular rows, and on to the last order that is diffracted.
        Order[] diffracted = Array.FindAll(waves.Orders, light.IsDiffracted);
        int[] axes = waves.PortAxes;
        int probes = diffracted.Length == 0 ? axes.Length : diffracted[^1].End;
        bool isReal = mesh.Cell.AllowsRealMatrices && light.IsReactive(waves.Orders);
        (Matrix<Complex> fields, Matrix<Complex> inSheets) = isReal
            ? Condense(real.Build(light, probes), probes)
            : Condense(complex.Build(light, probes), probes);

        var diffraction = new Matrix<Complex>(fields.Columns, fields.Columns);
        AddDiffraction(light, diffracted, light.Front, fields[..probes, ..], diffraction);
        AddDiffraction(light, diffracted, light.Back, fields[probes.., ..], diffraction);

        for (int p = 0; p < fields.Columns; p++)
        {
            for (int q = 0; q < fields.Columns; q++)
            {
                response.Impedance[Place(p), Place(q)] = fields[Probe(p, probes), q];
                response.Diffraction[Place(p), Place(q)] = diffraction[p, q];
            }
        }

        return inSheets;
    }

    /// <summary>Adds E†·Re Y·E for the orders that travel in one outer medium, from the fields on its face.</summary>
    private static void AddDiffraction(
        Incidence light, Order[] diffracted, Complex medium, Matrix<Complex> fields, Matrix<Complex> diffraction)
    {
        var conductance = new Matrix<Complex>(fields.Rows, fields.Rows);
        foreach (Order order in diffracted.Where(order => light.Travels(order, medium)))
        {
            // Within the window's slope an order has one field in the patterns and another beside the metal.
            double share = order.Window is > 0 and < 1 ? double.NaN : 1;
            (Complex tm, Complex te) = light.Outside(medium, order);
            order.AddTo(conductance, Dyad.Of(-share * tm.Imaginary, -share * te.Imaginary, light.Wavevector(order)));
        }

        diffraction.AddAdjointProduct(1, fields, conductance.Times(fields));
    }

    /// <summary>The place of one of its ports among x and y in front, then x and y behind.</summary>
    private int Place(int port) => 2 * (port / waves.PortAxes.Length) + waves.PortAxes[port % waves.PortAxes.Length];

    /// <summary>The place of a port's wave among the probes of both faces.</summary>
    private int Probe(int port, int probes) => port / waves.PortAxes.Length * probes + port % waves.PortAxes.Length;

    /// <summary>
    /// The field at each probe from each port's current. The sheets, which lie between the front's probes and the
    /// back's, are eliminated.
    /// </summary>
    private (Matrix<Complex> Fields, Matrix<Complex> InSheets) Condense<T>(Matrix<T> system, int probes)
        where T : unmanaged, INumberBase<T>
    {
        int ports = waves.PortAxes.Length;
        int inSheets = system.Rows - 2 * probes;
        Range inner = probes..^probes;
        var responses = new Matrix<T>(inSheets, 2 * ports);
        responses[.., ..ports].Set(system[inner, ..ports]);
        responses[.., ports..].Set(system[inner, ^probes..][.., ..ports]);
        system[inner, inner].SolveInPlace(responses);

        int Unknown(int probe) => probe < probes ? probe : inSheets + probe;
        var fields = new Matrix<Complex>(2 * probes, 2 * ports);
        for (int p = 0; p < fields.Rows; p++)
        {
            for (int q = 0; q < fields.Columns; q++)
            {
                T entry = system[Unknown(p), Unknown(Probe(q, probes))];
                for (int i = 0; i < inSheets; i++)
                    entry -= system[Unknown(p), probes + i] * responses[i, q];
                fields[p, q] = Matrix.ToComplex(entry);
            }
        }

        return (fields, Matrix.From(inSheets, 2 * ports, (i, q) => Matrix.ToComplex(responses[i, q])));
    }
}
