using System.Buffers;
using QnmFast.Simd;
using QnmFast.Stacks;

namespace QnmFast.Structures;

/// <summary>Uniform layers that keep TM and TE apart, solved by the vector kernel.</summary>
internal sealed class StackSweep : IScatterer
{
    /// <summary>Dispersive media are evaluated for this many frequencies at a time, which stay in the cache.</summary>
    private const int Tile = 128;

    private readonly Structure structure;

    /// <summary>The front, the back, and then each material of the layers once.</summary>
    private readonly Material[] materials;
    private readonly int[] layers;

    /// <summary>The media for TE and for TM; null if they depend on the frequency.</summary>
    private readonly WaveMedium[][]? constant;
    private readonly double sine;

    /// <summary>The axes of the permittivity along the plane of incidence and across it.</summary>
    private readonly int along, across;
    private double[] thicknesses;

    public StackSweep(Structure structure)
    {
        this.structure = structure;
        Polarizations = structure.PortsPerSide;
        thicknesses = [.. structure.Layers.Select(layer => layer.Thickness)];
        Material[] own = [.. structure.Layers.Select(layer => layer.Segments[0].Material)];
        object Key(Material material) => (object?)material.FixedEpsilon ?? material;
        Material[] distinct = [.. own.DistinctBy(Key)];
        materials = [structure.Front, structure.Back, .. distinct];
        Dictionary<object, int> places = distinct.Index().ToDictionary(each => Key(each.Item), each => 2 + each.Index);
        layers = Array.ConvertAll(own, material => places[Key(material)]);
        sine = double.SinPi(structure.Options.Angle / 180);
        along = structure.Options.Azimuth % 180 == 0 ? 0 : 1;
        across = 1 - along;
        if (structure.IsDispersive)
            return;
        constant = [new WaveMedium[materials.Length], new WaveMedium[materials.Length]];
        Evaluate([1], isTM: false, constant[0]);
        Evaluate([1], isTM: true, constant[1]);
    }

    public int Polarizations { get; }

    /// <summary>The width of the kernel's vectors.</summary>
    public VectorWidth Width { get; init; } = Hardware.Width;

    public double Thickness => thicknesses.Sum();

    private CrossedSolver General => field ??= CrossedSolver.For(structure, level: 0);

    /// <summary>Whether no layer has a pattern or a sheet, and none turns TM into TE.</summary>
    public static bool Takes(Structure structure) =>
        structure.Layers.All(layer => layer.IsUniform && !layer.IsSheet)
        && (!structure.IsAnisotropic || structure.Options.Azimuth % 90 == 0);

    public ISolution Solve(double frequency) => General.Solve(frequency);

    public void Scatter(double frequency, Span<Complex> s, Span<double> stray = default) =>
        Sweep([frequency], s[..(4 * Polarizations * Polarizations)], stray);

    /// <summary>The same materials at other thicknesses, for S alone.</summary>
    public StackSweep With(double[] others)
    {
        var stack = (StackSweep)MemberwiseClone();
        stack.thicknesses = others;
        return stack;
    }

    public void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, Span<double> stray)
    {
        stray.Clear();
        if (Polarizations == 1)
            SweepOne(structure.Options.Polarization == Polarization.TM, frequencies, s);
        else
            SweepBoth(frequencies, s);
        int entries = 4 * Polarizations * Polarizations;
        for (int i = 0; i < frequencies.Length; i++)
        {
            if (frequencies[i] < 0)
                ComplexVector.Conjugate(s.Slice(i * entries, entries));
        }
    }

    private void SweepBoth(ReadOnlySpan<double> frequencies, Span<Complex> s)
    {
        Complex[] tm = new Complex[4 * frequencies.Length], te = new Complex[tm.Length];
        SweepOne(isTM: true, frequencies, tm);
        SweepOne(isTM: false, frequencies, te);
        PlaneWave[] ports = PlaneWave.OfPorts(structure.Options.Polarization);
        var linear = new Matrix<Complex>(4, 4);
        for (int i = 0; i < frequencies.Length; i++)
        {
            for (int entry = 0; entry < 4; entry++)
            {
                (int row, int column) = (entry / 2 * 2, entry % 2 * 2);
                linear[row, column] = tm[4 * i + entry];
                linear[row + 1, column + 1] = te[4 * i + entry];
            }

            PlaneWave.Project(linear, ports, s.Slice(16 * i, 16));
        }
    }

    private void SweepOne(bool isTM, ReadOnlySpan<double> frequencies, Span<Complex> s)
    {
        if (constant is not null)
        {
            Run(constant[isTM ? 1 : 0], isTM, frequencies, s);
            return;
        }

        int count = materials.Length;
        WaveMedium[] media = ArrayPool<WaveMedium>.Shared.Rent(Tile * count);
        for (int first = 0; first < frequencies.Length; first += Tile)
        {
            ReadOnlySpan<double> some = frequencies[first..Math.Min(first + Tile, frequencies.Length)];
            int padded = Lanes.RoundUp(some.Length, Lanes.MaxCount);
            Evaluate(some, isTM, media);
            for (int i = some.Length; i < padded; i++)
                media.AsSpan(0, count).CopyTo(media.AsSpan(i * count));
            Run(media.AsSpan(0, padded * count), isTM, some, s.Slice(4 * first, 4 * some.Length));
        }

        ArrayPool<WaveMedium>.Shared.Return(media);
    }

    private void Run(ReadOnlySpan<WaveMedium> media, bool isTM, ReadOnlySpan<double> frequencies, Span<Complex> s)
    {
        var kernel = new StackKernel
        {
            Thicknesses = thicknesses,
            Layers = layers,
            Media = media,
            MediumCount = materials.Length,
            ReflectionSign = isTM ? -1 : 1,
            Frequencies = frequencies,
            S = s,
        };
        Lanes.Run(Width, ref kernel);

        int stride = constant is null ? materials.Length : 0;
        for (int i = 0; i < frequencies.Length; i++)
        {
            Complex square = media[i * stride + StackKernel.Back].SquaredIndex;
            bool isOpen = square.Real > 0 && (square.Imaginary == 0 || IsClearBehind(frequencies[i]));
            if (!isOpen)
                s.Slice(4 * i + 1, 3).Clear();
            else if (stride == 0)
                break;
        }
    }

    private bool IsClearBehind(double frequency) =>
        Structure.IsTransparent(Dispersion.Epsilon(structure, structure.Back, frequency));

    /// <summary>With t = k∥/k₀, TE has n² = ε − t², and TM has n² = ε·(1 − t²/εz).</summary>
    private void Evaluate(ReadOnlySpan<double> frequencies, bool isTM, Span<WaveMedium> media)
    {
        int points = frequencies.Length;
        Span<Complex> source = stackalloc Complex[points], epsilons = stackalloc Complex[points];
        Span<Complex> normal = stackalloc Complex[points];
        Dispersion.Epsilons(structure, structure.Source, frequencies, source);
        for (int m = 0; m < materials.Length; m++)
        {
            Material material = materials[m];
            bool hasOwnNormal = isTM && material is AnisotropicMaterial;
            Dispersion.Epsilons(structure, material.Along(isTM ? along : across), frequencies, epsilons);
            if (hasOwnNormal)
                Dispersion.Epsilons(structure, material.Along(2), frequencies, normal);
            for (int i = 0; i < points; i++)
            {
                Complex epsilon = m == StackKernel.Front ? epsilons[i].Real : epsilons[i];
                double tangential = sine * sine * source[i].Real;
                Complex square = hasOwnNormal ? epsilon * (1 - tangential / normal[i]) : epsilon - tangential;
                media[i * materials.Length + m] = new(square, isTM ? epsilon : 1);
            }
        }
    }
}
