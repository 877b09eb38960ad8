using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A structure that is solved at every point of a map, for what no family gives.</summary>
internal sealed class DirectMap : IMapSource
{
    private readonly Job job;
    private readonly string unit;
    private readonly SpectralRange range;
    private readonly RangeSolver solver;
    private readonly Diagnostic[] known;

    public DirectMap(Device device, IReadOnlyList<string> vary, SpectrumQuantity quantity)
    {
        DeviceOptions options = device.Options;
        Structure structure = device.ReadStructure();
        (job, unit) = (device.Job, StructureFile.UnitOf(structure));
        Varied = [.. vary.Select(each => ParameterText.Of(structure).Range(each, needsSteps: true))];
        if (options.Range.Bare is { } bare)
            job.Report(BareNumbers.Warnings(structure, bare));
        range = options.Range.In(unit, job);
        ParameterRange[] ranges = [.. Varied.Select(each => each.Range)];
        FrequencyBand band = range.Band(default);
        solver = job.Stage("Refining", run => new RangeSolver(structure, band, ranges, options.Solver, run));
        known = solver.Warnings;
        job.Report(solver.Notes);
        job.Report(quantity.Concerning(known));
    }

    public TypedSteps[] Varied { get; }

    public IEnumerable<Diagnostic> Afterwards => solver.Warnings.Skip(known.Length);

    public Grid EvenGrid(long points) => Grid.Uniform(range, default, points, job);

    public SpectrumSource Following(double[] varied, SpectrumQuantity quantity)
    {
        Sweep<T> Through<T>(Func<SpectrumSource, Sweep<T>> choose) => (frequencies, values) =>
        {
            (double[] f, T[] solved) = ([.. frequencies], new T[values.Length]);
            solver.Solve(varied, design => choose(SpectrumSource.Of(unit, design, job.Run))(f, solved));
            solved.CopyTo(values);
        };

        PowerFlow[] Flows(double[] frequencies)
        {
            PowerFlow[] flows = [];
            solver.Solve(varied, design => flows = design.Flows(frequencies, job.Run));
            return flows;
        }

        return new(unit, solver.Ports, Through(source => source.Sweep))
        {
            Absorption = Through(source => source.Absorption!),
            Flows = Flows,
        };
    }
}
