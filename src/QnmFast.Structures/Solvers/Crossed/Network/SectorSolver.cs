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
        waves = new WaveBasis(mesh.Cell, mesh.Fineness, sector);
        sheets = [.. mesh.Cell.Sheets.Zip(mesh.Grids, (sheet, grid) => new SheetBasis(sheet, grid, sector))];
        real = new Assembly<double>(this);
        complex = new Assembly<Complex>(this);
    }

    /// <summary>
    /// Writes its entries of the matrix from the specular currents, over i, to the specular fields, with the ports
    /// ended in <see cref="Incidence.Termination"/>. Its rows are x and y in front, then x and y behind.
    /// </summary>
    public void Solve(Incidence light, Dense<Complex> impedance)
    {
        if (mesh.Cell.AllowsRealMatrices && light.IsReactive(waves.Orders))
            Condense(real.Build(light), impedance);
        else
            Condense(complex.Build(light), impedance);
    }

    /// <summary>Eliminates the sheets, which lie between the front's ports and the back's.</summary>
    private void Condense<T>(Dense<T> system, Dense<Complex> impedance)
        where T : unmanaged, INumberBase<T>
    {
        int[] axes = waves.PortAxes;
        int count = axes.Length;
        Range inner = count..^count;
        var responses = new Dense<T>(system.Rows - 2 * count, 2 * count);
        responses[.., ..count].Set(system[inner, ..count]);
        responses[.., count..].Set(system[inner, ^count..]);
        system[inner, inner].SolveInPlace(responses);

        int Unknown(int port) => port < count ? port : system.Rows - 2 * count + port;
        int Place(int port) => 2 * (port / count) + axes[port % count];
        for (int p = 0; p < 2 * count; p++)
        {
            for (int q = 0; q < 2 * count; q++)
            {
                T entry = system[Unknown(p), Unknown(q)];
                for (int i = 0; i < responses.Rows; i++)
                    entry -= system[Unknown(p), count + i] * responses[i, q];
                impedance[Place(p), Place(q)] = Dense.ToComplex(entry);
            }
        }
    }

    /// <summary>Builds the system in one arithmetic, and keeps those parts that no frequency changes.</summary>
    private sealed class Assembly<T>(SectorSolver owner)
        where T : unmanaged, INumberBase<T>
    {
        private readonly Lock gate = new();
        private Permittivity<T>?[]? permittivities;
        private Station<T>[]? stations;
        private TailSums<T>?[]? tails;

        private UnitCell Cell => owner.mesh.Cell;

        public Dense<T> Build(Incidence light)
        {
            Station<T>[] present = Kept(ref stations, Cell.IsNormal, () => Stations(light));
            var system = new Dense<T>(present[^1].End, present[^1].End);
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

        private Station<T>[] Stations(Incidence light)
        {
            var ports = new Dense<T>(owner.waves.PortAxes.Length, owner.waves.PortAxes.Length);
            ports.AddToDiagonal(1);
            List<Station<T>> all = [new(0, IsAperture: false, 0, ports)];
            foreach ((Sheet sheet, SheetBasis basis) in Cell.Sheets.Zip(owner.sheets))
                all.Add(new(sheet.Face, sheet.IsAperture, all[^1].End, basis.Transform<T>(owner.waves, light.InPlane)));
            return [.. all, new(Cell.Slabs.Length, IsAperture: false, all[^1].End, ports)];
        }

        private TailSums<T>?[] Tails(Incidence light) =>
            [
                .. owner.mesh.Tails.Zip(owner.sheets, (tail, basis) =>
                    tail?.Between<T>(basis.Combinations, light.InPlane)),
            ];

        private Permittivity<T>?[] Permittivities(Incidence light) =>
            [.. owner.mesh.Layers.Zip(light.Epsilons, (layer, epsilons) => layer?.Between<T>(epsilons, owner.waves))];

        private Admittance<Dense<T>> AdmittanceOf(int slab, Permittivity<T>? patterned, Incidence light)
        {
            double thickness = Cell.Slabs[slab].Thickness;
            return patterned is { } permittivity
                ? SlabAdmittance.OfPatterned(permittivity, thickness, light, owner.waves)
                : SlabAdmittance.OfUniform<T>(light.Epsilons[slab][0], thickness, light, owner.waves);
        }
    }
}
