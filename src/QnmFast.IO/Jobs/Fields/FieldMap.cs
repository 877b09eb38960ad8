using System.Runtime.InteropServices;
using System.Text;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A structure's E and H on a grid, driven or of a resonance.</summary>
public sealed class FieldMap
{
    /// <summary>The points of an axis that is not given.</summary>
    private const int UsualPoints = 201;

    private const int RowsAtOnce = 1 << 15;

    private readonly Structure structure;
    private readonly Complex[] values;

    /// <summary>Solves, and tells the job what it assumed and doubts.</summary>
    /// <param name="device">A structure.</param>
    /// <param name="at">The frequency or the wavelength.</param>
    /// <param name="options">Which field, and where.</param>
    public FieldMap(Device device, SpectralValue at, FieldOptions options)
    {
        ArgumentNullException.ThrowIfNull(device);
        ArgumentNullException.ThrowIfNull(options);
        if (!device.IsStructure)
            throw new ArgumentException($"{device.FilePath} is no structure, and only a structure has fields.");
        Job job = device.Job;
        structure = device.ReadStructure();
        structure.RequireCoherence("fields");
        var typed = new TypedRange { From = at, To = at };
        double frequency = typed.In(StructureFile.UnitOf(structure), job).Band(default).To;
        if (!(frequency > 0))
            throw new ArgumentException("Fields need a positive frequency.");
        if (at.Unit is null)
            job.Report(BareNumbers.Warnings(structure, frequency));
        Grid = GridOf(options, wavelength: 1 / frequency);
        values = options.OfResonance ? OfResonance(device, frequency, options) : Driven(device, frequency, options);
    }

    /// <summary>The points, in the structure's unit.</summary>
    public FieldGrid Grid { get; }

    /// <summary>E and Z₀·H at each, as the grid lays them out.</summary>
    public ReadOnlySpan<Complex> Values => values;

    /// <summary>Refuses a name that no fields can be written to, and gives its extension in capitals.</summary>
    public static string CheckName(string? path) =>
        (Path.GetExtension(path) ?? "").ToUpperInvariant() is ("" or ".CSV" or ".TXT" or ".NPY") and var known
            ? known
            : throw new ArgumentException($"{path}: fields are written as .csv or .npy.");

    /// <summary>The line or the plane that a plot shows.</summary>
    public FieldSection Section() => new(structure, Grid, values);

    /// <summary>Writes a row for each point; or for <c>.npy</c>, the array (x, y, z, component).</summary>
    /// <param name="stream">Takes the file.</param>
    /// <param name="path">Its name; null for CSV.</param>
    public void Write(Stream stream, string? path)
    {
        ArgumentNullException.ThrowIfNull(stream);
        if (CheckName(path) == ".NPY")
            WriteArray(stream);
        else
            WriteRows(stream);
    }

    private FieldGrid GridOf(FieldOptions options, double wavelength)
    {
        var text = new ParameterText(_ => true, structure.Options.LengthUnit);
        TypedSteps Axis(string name, string? typed, TypedSteps usual) => typed is null ? usual : text.Axis(name, typed);
        TypedSteps origin = new("", 0, 0, 1);
        double depth = structure.Layers.Sum(layer => layer.Thickness), period = structure.Lattice.X;

        // Segments start at 0, and shapes lie around it.
        double left = structure.Layers.Any(layer => layer.IsSegmented) ? 0 : -period / 2;
        bool spansPeriod = structure.IsGrating && (options.Y ?? options.Z) is null;
        TypedSteps x = Axis("--x", options.X, spansPeriod ? new("", left, left + period, UsualPoints) : origin);
        TypedSteps y = Axis("--y", options.Y, origin);
        TypedSteps z = Axis("--z", options.Z, new("", -wavelength / 2, depth + wavelength / 2, UsualPoints));
        FieldGrid.CheckSize(x.Steps!.Value, y.Steps!.Value, z.Steps!.Value);
        return new FieldGrid(x.Values, y.Values, z.Values);
    }

    private Complex[] Driven(Device device, double frequency, FieldOptions options)
    {
        (Job job, FrequencyBand band) = (device.Job, new(frequency, frequency));
        int port = options.Port ?? 0, ports = DirectSolver.PortsOf(structure, band);
        if (port < 0 || port >= ports)
            throw new ArgumentException($"--port: the structure has {ports} port(s).");
        SolverOptions solving = device.Options.Solver;
        DirectSolver solver = job.Stage("Refining", run => DirectSolver.ForBand(structure, band, solving, run));
        Complex[] fields = job.Stage("Solving", _ => solver.Fields(frequency, Grid, port));
        if (solver.Harmonics > 1)
            job.Note(Remark.Method, $"Solved{solver.InHarmonics}. Beside an edge, fields need more than S does.");
        job.Report(solver.Notes);
        job.Report(solver.SolutionWarnings);
        return fields;
    }

    private Complex[] OfResonance(Device device, double frequency, FieldOptions options)
    {
        if (options.Port is not null)
            throw new ArgumentException("A resonance rings with no incident wave, so --mode takes no --port.");
        (Job job, SolverOptions solving) = (device.Job, device.Options.Solver);
        ResonanceField mode = job.Stage("Solving", run => ResonanceField.Near(structure, frequency, solving, run));
        Complex[] fields = job.Stage("Summing", run => mode.Fields(Grid, run));
        double q = -mode.Pole.Real / (2 * mode.Pole.Imaginary);
        job.Note(
            Remark.Found,
            $"The resonance is at {Phrase.At(mode.Pole.Real, 8)}, with Q = {q:g5}. Its largest E on the grid is 1.");
        job.Report(mode.Warnings);
        return fields;
    }

    private void WriteArray(Stream stream)
    {
        NumPyWriter.WriteHeader(stream, "<c16", [Grid.X.Count, Grid.Y.Count, Grid.Z.Count, FieldGrid.Components]);
        stream.Write(MemoryMarshal.AsBytes(Values));
    }

    private void WriteRows(Stream stream)
    {
        string[] components = ["ex", "ey", "ez", "hx", "hy", "hz"];
        string[] headings = ["x", "y", "z", .. components.SelectMany(name => new[] { $"{name}_re", $"{name}_im" })];
        stream.Write(Encoding.UTF8.GetBytes(string.Join(',', headings) + "\n"));
        var formatter = new RowFormatter(stream, [.. headings[1..].Select(_ => (byte)','), (byte)'\n']);
        var points = from x in Grid.X from y in Grid.Y from z in Grid.Z select (x, y, z);
        List<double> rest = [];
        foreach (var rows in points.Index().Chunk(RowsAtOnce))
        {
            rest.Clear();
            foreach ((int i, (_, double y, double z)) in rows)
            {
                ReadOnlySpan<Complex> fields = Values.Slice(i * FieldGrid.Components, FieldGrid.Components);
                rest.AddRange(y, z);
                rest.AddRange(MemoryMarshal.Cast<Complex, double>(fields));
            }

            formatter.Write([.. rows.Select(row => row.Item.x)], CollectionsMarshal.AsSpan(rest));
        }
    }
}
