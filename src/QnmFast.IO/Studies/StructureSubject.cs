using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A structure under study, solved directly. A layer's last segment takes up whatever width the others leave.</summary>
internal sealed class StructureSubject : Subject
{
    private readonly Structure nominal;
    private readonly double[] grid;
    private readonly SolverOptions solving;

    public StructureSubject(Structure structure, double[] grid, int? harmonics)
    {
        (nominal, this.grid) = (structure, grid);
        var solver = new DirectSolver(structure, grid.Max(Math.Abs), new() { Harmonics = harmonics });
        solving = new SolverOptions { Harmonics = solver.Harmonics };
        Method = string.Join(
            ' ',
            solver.Warnings.Prepend(
                Invariant(
                    $"Designs are solved directly{(solver.Harmonics > 1 ? $" with {solver.Harmonics} harmonics" : "")}, so none is tuned.")));
        Declare("angle", structure.Options.Angle);
        foreach ((int i, Layer layer) in structure.Layers.Index())
        {
            Declare(Invariant($"layers[{i}].thickness"), layer.Thickness);
            foreach ((int j, Segment segment) in layer.Segments.Index())
            {
                string name = layer.IsSegmented ? Invariant($"layers[{i}].segments[{j}]") : Invariant($"layers[{i}]");
                Declare($"{name}.epsilon", segment.Epsilon.Real);
                if (j < layer.Segments.Count - 1)
                    Declare($"{name}.width", segment.Width);
            }
        }
    }

    public override int Ports => 2;

    public override string Method { get; }

    public override int BlockLength => solving.Harmonics > 1 ? 1 : Math.Clamp(200_000 / grid.Length / (nominal.Layers.Count + 1), 1, 64);

    protected override Complex[] Spectrum(double[] design)
    {
        var numbers = new Queue<double>(design);
        double angle = numbers.Dequeue();
        Layer Rebuild(Layer layer)
        {
            double thickness = numbers.Dequeue(), left = nominal.Options.Period ?? 1;
            var segments = new List<Segment>();
            foreach (Segment segment in layer.Segments)
            {
                var epsilon = new Complex(numbers.Dequeue(), segment.Epsilon.Imaginary);
                segments.Add(new Segment(segments.Count < layer.Segments.Count - 1 ? numbers.Dequeue() : left, epsilon));
                left -= segments[^1].Width;
            }

            return layer.IsSegmented ? new Layer(thickness, segments) : new Layer(thickness, segments[0].Epsilon);
        }

        var s = new Complex[4 * grid.Length];
        new DirectSolver(
            new Structure(nominal.Layers.Select(Rebuild), nominal.Options with { Angle = angle }),
            grid.Max(Math.Abs),
            solving).Sweep(grid, s);
        return s;
    }
}
