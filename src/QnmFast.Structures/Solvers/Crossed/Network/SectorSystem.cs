using System.Numerics.Tensors;

namespace QnmFast.Structures;

/// <summary>Builds a sector's system in one arithmetic, and keeps those parts that no frequency changes.</summary>
internal sealed class SectorSystem<T>(Mesh mesh, WaveBasis waves, SheetBasis[] sheets)
    where T : unmanaged, INumberBase<T>
{
    private readonly Lock gate = new();
    private Permittivity<T>?[]? permittivities;
    private EdgeSplit<T>?[]? splits;
    private Matrix<T>[]? transforms;
    private TailSums<T>?[]? tails;

    private UnitCell Cell => mesh.Cell;

    public Matrix<T> Build(Incidence light, int probes)
    {
        DrivenFace<T>[] present = DrivenFaces(SheetWaves(light), probes);
        var system = new Matrix<T>(present[^1].End, present[^1].End);
        if (mesh.Stack is { } stack)
        {
            var sum = new HarmonicSum<T>(stack, light, waves, present);
            foreach ((int i, TailSums<T>? sums) in Kept(ref tails, Cell.IsNormal, () => Tails(light)).Index())
            {
                if (sums is not null)
                    sum.AddTail(1 + i, mesh.Tails[i]!, sums.Value, system);
            }

            sum.AddTo(system);
        }

        if (Cell.HasCoupledWaves)
        {
            Permittivity<T>?[] media = Media(light);
            var ladder = new CoupledLadder<T>(waves, present, system);
            ladder.Add(light, slab => PiecesOf(slab, media[slab], light));
        }

        AddLosses(light, present, system);
        Reactions<T>.Complete(system);
        return system;
    }

    /// <summary>Each slab's permittivity between the coupled waves; null where it is uniform and isotropic.</summary>
    public Permittivity<T>?[] Media(Incidence light) =>
        Kept(ref permittivities, isConstant: !Cell.Structure.IsDispersive, () => Permittivities(light));

    public Matrix<T>[] SheetWaves(Incidence light) => Kept(ref transforms, Cell.IsNormal, () => Transforms(light));

    private TValue Kept<TValue>(ref TValue? store, bool isConstant, Func<TValue> make)
        where TValue : class
    {
        if (!isConstant)
            return make();
        lock (gate)
            return store ??= make();
    }

    private Matrix<T>[] Transforms(Incidence light) =>
        Array.ConvertAll(sheets, basis => basis.Transform<T>(waves, light.InPlane));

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
        [.. mesh.Tails.Select((tail, i) => tail?.Between<T>(sheets[i].Combinations, light.InPlane))];

    private EdgeSplit<T>?[] Splits() => Array.ConvertAll(mesh.Layers, layer => layer?.Split<T>(waves));

    private Permittivity<T>?[] Permittivities(Incidence light)
    {
        EdgeSplit<T>?[] known = Kept(ref splits, isConstant: true, Splits);
        PatternedLayer?[] layers = mesh.Layers;
        return [.. layers.Select((layer, i) => layer?.Between(light.Epsilons[i], waves, known[i]))];
    }

    private Admittance<Matrix<T>>[] PiecesOf(int slab, Permittivity<T>? patterned, Incidence light)
    {
        WaveEquation<T>? equation = patterned is { } medium ? new(medium, light, waves) : null;
        Admittance<Matrix<T>> Of(double thickness) => equation is null
            ? SlabAdmittance.OfUniform<T>(light.Epsilons[slab][0].XX, thickness, light, waves.CoupledOrders)
            : SlabAdmittance.OfPatterned(equation, thickness, light.K);
        return [.. SlabAdmittance.Pieces(Cell.Slabs[slab].Thickness, light.K, Of).Select(each => each.Admittance)];
    }

    /// <summary>On lossy metal the field is not zero, but its impedance times the current.</summary>
    private void AddLosses(Incidence light, DrivenFace<T>[] present, Matrix<T> system)
    {
        foreach ((int i, Complex impedance) in light.Sheets.Index().Where(sheet => sheet.Item != 0))
        {
            Matrix<T> overlaps = sheets[i].Overlaps<T>(light.InPlane);
            Matrix<T> own = system[present[1 + i].Unknowns, present[1 + i].Unknowns];
            T overI = Matrix.Entry<T>(Complex.ImaginaryOne * impedance);
            for (int j = 0; j < own.Columns; j++)
                TensorPrimitives.MultiplyAdd<T>(overlaps.Column(j), overI, own.Column(j), own.Column(j));
        }
    }
}
