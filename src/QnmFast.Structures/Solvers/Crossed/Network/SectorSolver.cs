namespace QnmFast.Structures;

/// <summary>Solves one sector by Galerkin's method: no field on a patch, and no current across an aperture.</summary>
internal sealed class SectorSolver
{
    private readonly Mesh mesh;
    private readonly WaveBasis waves;
    private readonly SheetBasis[] sheets;
    private readonly Assembly<double> real;
    private readonly Assembly<Complex> complex;

    public SectorSolver(Mesh mesh, Sector sector)
    {
        this.mesh = mesh;
        waves = new WaveBasis(mesh.Cell, mesh.Truncation, sector);
        sheets = [.. mesh.Cell.Sheets.Zip(mesh.Grids, (sheet, grid) => new SheetBasis(sheet, grid, sector))];
        real = new Assembly<double>(this);
        complex = new Assembly<Complex>(this);
    }

    /// <summary>Adds this sector's part of the response.</summary>
    public void Solve(Incidence light, PortResponse response)
    {
        // The outer faces are probed in the specular rows, and on to the last order that is diffracted.
        Order[] diffracted = Array.FindAll(waves.Orders, light.IsDiffracted);
        int[] axes = waves.PortAxes;
        int probes = diffracted.Length == 0 ? axes.Length : diffracted[^1].End;
        Matrix<Complex> fields = mesh.Cell.AllowsRealMatrices && light.IsReactive(waves.Orders)
            ? Condense(real.Build(light, probes), probes)
            : Condense(complex.Build(light, probes), probes);

        var diffraction = new Matrix<Complex>(fields.Columns, fields.Columns);
        AddDiffraction(light, diffracted, light.Front, fields[..probes, ..], diffraction);
        AddDiffraction(light, diffracted, light.Back, fields[probes.., ..], diffraction);

        int Place(int port) => 2 * (port / axes.Length) + axes[port % axes.Length];
        for (int p = 0; p < fields.Columns; p++)
        {
            for (int q = 0; q < fields.Columns; q++)
            {
                response.Impedance[Place(p), Place(q)] = fields[Probe(p, probes), q];
                response.Diffraction[Place(p), Place(q)] = diffraction[p, q];
            }
        }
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

    /// <summary>The place of a port's wave among the probes of both faces.</summary>
    private int Probe(int port, int probes) => port / waves.PortAxes.Length * probes + port % waves.PortAxes.Length;

    /// <summary>
    /// The field at each probe from each port's current. The sheets, which lie between the front's probes and the
    /// back's, are eliminated.
    /// </summary>
    private Matrix<Complex> Condense<T>(Matrix<T> system, int probes)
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

        return fields;
    }

    /// <summary>Builds the system in one arithmetic, and keeps those parts that no frequency changes.</summary>
    private sealed class Assembly<T>(SectorSolver owner)
        where T : unmanaged, INumberBase<T>
    {
        private readonly Lock gate = new();
        private Permittivity<T>?[]? permittivities;
        private EdgeSplit<T>?[]? splits;
        private Matrix<T>[]? transforms;
        private TailSums<T>?[]? tails;

        private UnitCell Cell => owner.mesh.Cell;

        public Matrix<T> Build(Incidence light, int probes)
        {
            DrivenFace<T>[] present = DrivenFaces(Kept(ref transforms, Cell.IsNormal, () => Transforms(light)), probes);
            var system = new Matrix<T>(present[^1].End, present[^1].End);
            if (owner.mesh.Stack is { } stack)
            {
                var sum = new HarmonicSum<T>(stack, light, owner.waves, present);
                foreach ((int i, TailSums<T>? sums) in Kept(ref tails, Cell.IsNormal, () => Tails(light)).Index())
                {
                    if (sums is not null)
                        sum.AddTail(1 + i, owner.mesh.Tails[i]!, sums.Value, system);
                }

                sum.AddTo(system);
            }

            if (Cell.HasPatterns)
            {
                bool isConstant = !Cell.Structure.IsDispersive;
                Permittivity<T>?[] known = Kept(ref permittivities, isConstant, () => Permittivities(light));
                var ladder = new CoupledLadder<T>(owner.waves, present, system);
                ladder.Add(light, Cell.Slabs.Length, slab => AdmittanceOf(slab, known[slab], light));
            }

            Reactions<T>.Complete(system);
            return system;
        }

        private TValue Kept<TValue>(ref TValue? store, bool isConstant, Func<TValue> make)
            where TValue : class
        {
            if (!isConstant)
                return make();
            lock (gate)
                return store ??= make();
        }

        private Matrix<T>[] Transforms(Incidence light) =>
            Array.ConvertAll(owner.sheets, basis => basis.Transform<T>(owner.waves, light.InPlane));

        private DrivenFace<T>[] DrivenFaces(Matrix<T>[] ofSheets, int probes)
        {
            var face = new Matrix<T>(probes, probes);
            face.AddToDiagonal(1);
            List<DrivenFace<T>> all = [new(0, IsAperture: false, 0, face)];
            foreach ((Sheet sheet, Matrix<T> transform) in Cell.Sheets.Zip(ofSheets))
                all.Add(new(sheet.Face, sheet.IsAperture, all[^1].End, transform));
            return [.. all, new(Cell.Slabs.Length, IsAperture: false, all[^1].End, face)];
        }

        private TailSums<T>?[] Tails(Incidence light) =>
            [.. owner.mesh.Tails.Select((tail, i) => tail?.Between<T>(owner.sheets[i].Combinations, light.InPlane))];

        private EdgeSplit<T>?[] Splits() => Array.ConvertAll(owner.mesh.Layers, layer => layer?.Split<T>(owner.waves));

        private Permittivity<T>?[] Permittivities(Incidence light)
        {
            EdgeSplit<T>?[] known = Kept(ref splits, isConstant: true, Splits);
            PatternedLayer?[] layers = owner.mesh.Layers;
            return [.. layers.Select((layer, i) => layer?.Between(light.Epsilons[i], owner.waves, known[i]))];
        }

        private Admittance<Matrix<T>> AdmittanceOf(int slab, Permittivity<T>? patterned, Incidence light)
        {
            double thickness = Cell.Slabs[slab].Thickness;
            return patterned is { } permittivity
                ? SlabAdmittance.OfPatterned(permittivity, thickness, light, owner.waves)
                : SlabAdmittance.OfUniform<T>(light.Epsilons[slab][0], thickness, light, owner.waves);
        }
    }
}
