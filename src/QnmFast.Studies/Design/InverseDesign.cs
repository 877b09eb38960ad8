using QnmFast.Structures;
using QnmFast.Studies.Design;

namespace QnmFast.Studies;

/// <summary>The values within some bounds that bring a device nearest to a <see cref="DesignTarget"/>.</summary>
/// <remarks>
/// The search matches the target's modes if it has any, and then polishes the spectrum, from the given start and then
/// from random ones. It gives the same result on any number of threads. Cancelled or out of solves, it does not throw,
/// but returns the best design so far with a warning.
/// </remarks>
public sealed class InverseDesign
{
    internal InverseDesign()
    {
    }

    /// <summary>The parameters and their bounds.</summary>
    public IReadOnlyList<ParameterRange> Parameters { get; internal init; } = [];

    /// <summary>Their values.</summary>
    public IReadOnlyList<double> Values { get; internal init; } = [];

    /// <summary>The structure with those values; null for a solver or a family.</summary>
    public Structure? Structure { get; internal init; }

    /// <summary>Whether the target is met, by a solution that the search did not use.</summary>
    public bool IsReached { get; internal init; }

    /// <summary>
    /// For each of the target's measures: a curve's miss, a mask's margin in dB, or the measure's own value. They are
    /// NaN if the search was stopped before it could tell.
    /// </summary>
    public IReadOnlyList<double> Figures { get; internal init; } = [];

    /// <summary>The share of made copies that pass, if there were tolerances; otherwise NaN.</summary>
    public double Yield { get; internal init; } = double.NaN;

    /// <summary>The frequencies that were solved at, apart from those that chose a structure's harmonics.</summary>
    public long Solves { get; internal init; }

    /// <summary>What was found and assumed, in words.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>Reasons to doubt the design, such as a target that was missed.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Searches at a coarse discretization, and then corrects the result at the usual one.</summary>
    /// <param name="start">The structure to start from.</param>
    /// <param name="target">The target, in c/length.</param>
    /// <param name="parameters">
    /// Some of its <see cref="Structures.Structure.Parameters"/>, with their bounds. A name such as
    /// <c>layers[*].thickness</c> gives each layer its own.
    /// </param>
    /// <param name="solving">How finely the result is solved. Fixed harmonics hold for the search too.</param>
    /// <param name="options">What to settle for, what to spend, and any tolerances.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    public static InverseDesign OfStructure(
        Structure start,
        DesignTarget target,
        IReadOnlyList<ParameterRange> parameters,
        SolverOptions? solving = null,
        DesignOptions? options = null,
        RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(start);
        ArgumentNullException.ThrowIfNull(parameters);
        IEnumerable<string> Named(string name) => start.ParameterTable.Matching(name).Select(each => each.Name);
        IEnumerable<ParameterRange> ranges =
            from range in parameters
            from name in Named(range.Name)
            select new ParameterRange(name, range.From, range.To);
        options ??= new DesignOptions();
        IEnumerable<Tolerance> tolerances = options.Tolerances.SelectMany(each => Named(each.Name).Select(each.For));
        var design = new DesignRun(target, [.. ranges], options with { Tolerances = [.. tolerances] }, run);
        return new StructureDesign(start, solving ?? new(), design).Run();
    }

    /// <summary>Searches over a caller's own solver.</summary>
    /// <param name="solver">
    /// Called from several threads at once, if <paramref name="run"/> allows it. For values that make no device, it
    /// writes NaN, and the search steps back. S has to be smooth in each parameter, so keep its mesh fixed.
    /// </param>
    /// <param name="ports">The number of ports.</param>
    /// <param name="target">The target.</param>
    /// <param name="parameters">The parameters, with their bounds.</param>
    /// <param name="start">Their values to start from; empty for the middle of the bounds.</param>
    /// <param name="options">What to settle for, what to spend, and any tolerances.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    public static InverseDesign FromSolver(
        FamilySolver solver,
        int ports,
        DesignTarget target,
        IReadOnlyList<ParameterRange> parameters,
        ReadOnlySpan<double> start = default,
        DesignOptions? options = null,
        RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(solver);
        ArgumentNullException.ThrowIfNull(parameters);
        ModeChecks.CheckPorts(ports);
        var design = new DesignRun(target, [.. parameters], options, run);
        double[] first = start.IsEmpty ? [.. parameters.Select(range => (range.From + range.To) / 2)] : [.. start];
        ModeChecks.CheckLength(first.Length, parameters.Count, nameof(start), "one for each parameter");
        CallbackDevice Over(string[] names) => new(solver, names, ports, design.Budget);
        return design.Of(Over, design.Names.Zip(first).ToDictionary());
    }

    /// <summary>Searches within a family, with no solve at all.</summary>
    /// <param name="family">The family.</param>
    /// <param name="target">The target, within its band.</param>
    /// <param name="parameters">Some of its parameters, with bounds inside its box.</param>
    /// <param name="nominal">The values of all its parameters to start from.</param>
    /// <param name="options">What to settle for, and any tolerances.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    public static InverseDesign OfFamily(
        Family family,
        DesignTarget target,
        IReadOnlyList<ParameterRange> parameters,
        ReadOnlySpan<double> nominal,
        DesignOptions? options = null,
        RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(family);
        ArgumentNullException.ThrowIfNull(parameters);
        ModeChecks.CheckLength(nominal.Length, family.Parameters.Count, nameof(nominal), "one for each parameter");
        var design = new DesignRun(target, [.. parameters], options, run);
        family.CheckBand(target.Grid);
        double[] all = [.. nominal];
        FamilyDevice Over(string[] names) => new(family, names, all, design.Budget);
        FamilyDevice device = Over(design.Names);
        family.CheckInside(device.All([.. parameters.Select(range => range.From)]));
        family.CheckInside(device.All([.. parameters.Select(range => range.To)]));
        return design.Of(Over, family.Parameters.Select(range => range.Name).Zip(all).ToDictionary());
    }
}
