using QnmFast.Structures;

namespace QnmFast.Studies;

/// <summary>When the designs of a table are tuned for reciprocity.</summary>
public enum StudyTuning
{
    /// <summary>Never.</summary>
    None,

    /// <summary>The nominal table is, and its variations are not.</summary>
    Once,

    /// <summary>Every design is, which is far slower.</summary>
    Each,

    /// <summary>The nominal table is completed, as the command line's sweep does, and its variations are not.</summary>
    Complete,
}

/// <summary>Some designs, each with a value in every parameter's slot, and the parameters that vary.</summary>
internal sealed record DesignBlock(double[][] Designs, StudyParameter[] Varied);

/// <summary>What a study varies: a list of named numbers, from which any design's spectrum can be found.</summary>
public abstract class StudySubject
{
    private readonly List<StudyParameter> parameters = [];

    private protected StudySubject(double[] grid) => Grid = grid;

    /// <summary>The number of ports.</summary>
    public abstract int Ports { get; }

    /// <summary>How designs are solved, and whether they are re-tuned, in words.</summary>
    public abstract string Method { get; }

    /// <summary>Reasons to doubt every design's numbers.</summary>
    public IReadOnlyList<string> Warnings { get; private protected init; } = [];

    /// <summary>The designs that a thread takes at once: about a tenth of a second of work at most.</summary>
    public abstract int BlockLength { get; }

    /// <summary>Every number that can be varied.</summary>
    public IReadOnlyList<StudyParameter> Parameters => parameters.AsReadOnly();

    /// <summary>The axis that its method and its failures are worded on; null for bare frequencies.</summary>
    public SpectralAxis? Axis { get; set; }

    /// <summary>The range of its grid.</summary>
    public FrequencyBand Band => new(Grid.Min(), Grid.Max());

    internal double[] Grid { get; }

    /// <summary>A set of modes, whose poles and couplings vary.</summary>
    /// <param name="modes">The nominal modes, not in the general form.</param>
    /// <param name="grid">The frequencies of every spectrum.</param>
    /// <param name="tuning">When to tune for reciprocity.</param>
    /// <param name="passiveLoss">Whether lossy poles become a passive loss, in place of the paper's formula.</param>
    public static StudySubject OfModes(
        ModeSet modes, ReadOnlySpan<double> grid, StudyTuning tuning = StudyTuning.Once, bool passiveLoss = false)
    {
        ArgumentNullException.ThrowIfNull(modes);
        return new TableSubject(modes, tuning, Checked(grid), passiveLoss);
    }

    /// <summary>A structure, whose parameters vary. Each design is solved directly.</summary>
    /// <param name="structure">The nominal structure.</param>
    /// <param name="grid">The frequencies of every spectrum.</param>
    /// <param name="harmonics">
    /// A fixed number of harmonics; by default they are chosen for the nominal structure.
    /// </param>
    public static StudySubject OfStructure(Structure structure, ReadOnlySpan<double> grid, int? harmonics = null)
    {
        ArgumentNullException.ThrowIfNull(structure);
        return new StructureSubject(structure, Checked(grid), harmonics);
    }

    /// <summary>A family, whose parameters vary. A design outside it fails.</summary>
    /// <param name="family">The family.</param>
    /// <param name="grid">The frequencies of every spectrum.</param>
    /// <param name="nominal">The value of each parameter that tolerances are taken around.</param>
    public static StudySubject OfFamily(Family family, ReadOnlySpan<double> grid, ReadOnlySpan<double> nominal)
    {
        ArgumentNullException.ThrowIfNull(family);
        ModeChecks.CheckLength(nominal.Length, family.Parameters.Count, nameof(nominal), "one for each parameter");
        return new FamilySubject(family, Checked(grid), [.. nominal]);
    }

    /// <summary>The parameter of a name, or those that one such as <c>modes[*].decay</c> stands for.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public IReadOnlyList<StudyParameter> Find(string name)
    {
        if (parameters.FindAll(parameter => ParameterTable.IsCalled(parameter.Name, name)) is [_, ..] found)
            return found;
        string some = string.Join(", ", parameters.Take(9).Select(parameter => parameter.Name));
        throw new ArgumentException($"there is no parameter \"{name}\"; they are {some}, …, counted from 0.");
    }

    /// <summary>
    /// Writes measure m of design i at <c>results[m][i]</c>, and why a design failed in <paramref name="failures"/>.
    /// </summary>
    internal virtual void MeasureAll(DesignBlock block, Measure[] measures, double[][] results, string?[] failures)
    {
        for (int i = 0; i < block.Designs.Length; i++)
            MeasureOne(block, i, measures, results, failures);
    }

    internal void MeasureOne(
        DesignBlock block, int i, Measure[] measures, double[][] results, string?[] failures)
    {
        try
        {
            DesignSolver solver = SolverOf(block.Designs[i], block.Varied);
            var s = new Complex[Grid.Length * Ports * Ports];
            if (Array.Exists(measures, measure => measure.Probe is null))
                solver.Sweep(Grid, s);
            for (int m = 0; m < measures.Length; m++)
                results[m][i] = measures[m].Probe?.Of(solver, Ports, Band) ?? measures[m].Objective.Evaluate(s, Ports);
        }
        catch (Exception error) when (error is ArgumentException or NumericalException)
        {
            failures[i] = error.ForUser().In(Axis);
        }
    }

    private protected void Declare(
        string name,
        double nominal,
        Dimension dimension = Dimension.None,
        double line = 0) =>
        parameters.Add(new StudyParameter(name, parameters.Count, nominal, dimension, line));

    private protected abstract DesignSolver SolverOf(double[] design, StudyParameter[] varied);

    private static double[] Checked(ReadOnlySpan<double> grid)
    {
        FrequencyGrid.CheckFinite(grid);
        return grid.IsEmpty ? throw new ArgumentException("The grid has no frequencies.", nameof(grid)) : [.. grid];
    }
}
