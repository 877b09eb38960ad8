using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A stack with the thicknesses that give it a table's modes, and its |S₂₁|² beside the target's.</summary>
public sealed class ThicknessDesign
{
    private readonly double[] grid;

    /// <summary>Fits, and checks the result by a direct solve.</summary>
    /// <param name="start">The stack to start from.</param>
    /// <param name="target">The device whose modes are wanted.</param>
    /// <param name="thinnest">The least thickness of a layer, which may have a unit.</param>
    /// <param name="thickest">The greatest; by default three times each layer's own.</param>
    public ThicknessDesign(Structure start, Device target, SpectralValue? thinnest, SpectralValue? thickest)
    {
        ArgumentNullException.ThrowIfNull(target);
        if (TargetReader.HoldsMeasures(target) || target.TryReadSpectrum() is not null)
            throw new ArgumentException($"{target.FilePath} is no mode table, so give the parameters to --vary.");
        Job job = target.Job;
        ModeTable table = target.ReadTable();
        double? hertzPerUnit = job.HertzPerUnit(StructureFile.UnitOf(start));
        Target = new TargetReader(start, job).ModesOf(table).Lossless();

        // In c/length, the frequency 1 has a wavelength of one unit.
        double? Length(SpectralValue? typed, string name) => typed is { Unit: not null, IsWavelength: false }
            ? throw new ArgumentException($"{name} takes a length.")
            : typed?.Number / (typed?.Axis(hertzPerUnit)?.Scale ?? 1);
        double least = Length(thinnest, "--min-thickness") ?? 0;
        StackFit fit = StackDesign.Fit(start, Target, least, Length(thickest, "--max-thickness"));
        Structure = fit.Structure;
        grid = GridAroundTarget(start, job.Axis);
        Wanted = Transmission((f, s) => ScatteringModel.Create(Target).Sweep(f, s));
        Reached = Transmission(Structure);
        double miss = Wanted.Zip(Reached, (a, b) => Math.Abs(a - b)).Max();
        job.Note(
            Remark.Accuracy,
            $"The residual is {fit.Residual:g2}; from {Band}, |S₂₁|² is within {miss:g2} of the target.");
        job.Report(fit.Warnings);
    }

    /// <summary>The stack with its new thicknesses.</summary>
    public Structure Structure { get; }

    /// <summary>The target's modes, in the stack's unit.</summary>
    public ModeSet Target { get; }

    /// <summary>Frequencies that resolve those modes, with a margin.</summary>
    public IReadOnlyList<double> Frequencies => grid.AsReadOnly();

    /// <summary>The target's |S₂₁|² there.</summary>
    public IReadOnlyList<double> Wanted { get; }

    /// <summary>The new stack's.</summary>
    public IReadOnlyList<double> Reached { get; }

    private FrequencyBand Band => new(grid[0], grid[^1]);

    /// <summary>Any stack's |S₂₁|² there.</summary>
    public IReadOnlyList<double> Transmission(Structure stack) =>
        Transmission((f, s) => DirectSolver.ForBand(stack, Band).Sweep(f, s, 2, null));

    /// <summary>Writes the structure in its user's words, with paths that suit a file of a given name.</summary>
    public void Write(Stream stream, string? path) => StructureWriter.WriteAsGiven(Structure, stream, path);

    private double[] Transmission(Sweep<Complex> sweep)
    {
        var s = new Complex[4 * grid.Length];
        sweep(grid, s);
        return [.. s.Chunk(4).Select(matrix => Math.Pow(matrix[2].Magnitude, 2))];
    }

    /// <summary>The target's lines with a margin, as far as the materials hold.</summary>
    private double[] GridAroundTarget(Structure start, SpectralAxis? axis)
    {
        (double from, double to) = FrequencyGrid.Range(Target);
        double margin = Target.Band is null ? (to - from) / 2 : 0;
        FrequencyBand allowed = Dispersion.Range(start);
        double lowest = Math.Max(allowed.From, start.IsDispersive || axis?.IsWavelength == true ? to / 10 : 0);
        return FrequencyGrid.Resolving(Target, Math.Max(lowest, from - margin), Math.Min(allowed.To, to + margin));
    }
}
