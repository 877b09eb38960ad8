using System.Collections.Concurrent;

namespace QnmFast.Structures;

/// <summary>A structure with layers in which powers add. In place of S it gives its magnitudes.</summary>
internal sealed class IncoherentSolver(Structure structure, int harmonics) : IScatterer
{
    /// <summary>
    /// A layer that passes less power than this has no fringes to average. It is then solved with its neighbours, which
    /// is exact for any loss.
    /// </summary>
    private const double Opaque = 1e-9;

    private readonly ConcurrentDictionary<string, Cascade> cascades = new();

    public int Polarizations => structure.PortsPerSide;

    /// <summary>The coherent groups of layers at a frequency.</summary>
    public static IEnumerable<Structure> Groups(Structure structure, double frequency) =>
        Cascade.Groups(structure, ClearLayers(structure, frequency).Indices);

    public void Scatter(double frequency, Span<Complex> s, Span<double> stray = default)
    {
        (Cascade cascade, double[] passed) = At(Math.Abs(frequency));
        cascade.Scatter(Math.Abs(frequency), passed, s, stray);
    }

    public ISolution Solve(double frequency) => new Solution(this, frequency);

    /// <summary>The incoherent layers that a wave crosses, and the share of its power that each one passes.</summary>
    private static (int[] Indices, double[] Passed) ClearLayers(Structure structure, double frequency)
    {
        double sine = double.SinPi(structure.Options.Angle / 180);
        double tangential = Dispersion.Epsilon(structure, structure.Source, frequency).Real * sine * sine;
        double Passed(Layer layer)
        {
            Complex square = Dispersion.Epsilon(structure, layer.Segments[0].Material, frequency) - tangential;
            double decay = 2 * Math.Tau * frequency * layer.Thickness * Complex.Sqrt(square).Imaginary;
            return square.Real > 0 ? Math.Exp(-decay) : 0;
        }

        (int Index, double Passed)[] clear =
        [
            .. structure.Layers.Select((layer, i) => (i, Passed: layer.IsIncoherent ? Passed(layer) : 0))
                .Where(layer => layer.Passed > Opaque),
        ];
        return ([.. clear.Select(layer => layer.Index)], [.. clear.Select(layer => layer.Passed)]);
    }

    private (Cascade Cascade, double[] Passed) At(double frequency)
    {
        (int[] thick, double[] passed) = ClearLayers(structure, frequency);
        return (cascades.GetOrAdd(string.Join(',', thick), _ => new Cascade(structure, thick, harmonics)), passed);
    }

    private sealed class Solution(IncoherentSolver solver, double frequency) : ISolution
    {
        public PowerFlow Powers(PlaneWave incident)
        {
            (Cascade cascade, double[] passed) = solver.At(frequency);
            return cascade.Powers(frequency, passed, incident);
        }

        public void AddFields(PlaneWave incident, FieldGrid grid, Complex factor, Span<Complex> fields) =>
            throw new NotSupportedException("An incoherent structure has no fields.");
    }
}
